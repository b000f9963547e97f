# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Real programs on ext4 over emulated flash.  Each has a function load_NAME, which
# is measured, and may have prepare_NAME, which is not.  Both run in the file system.

set -euo pipefail
shopt -s inherit_errexit

# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh

read -ra PROGRAMS <<<"${PROGRAMS:-sqlite-wal sqlite-journal log source-tree swap}"
FLASH_MIB=256
SWAP_MIB=6
SWAP_GROUP=/sys/fs/cgroup/swap
UUID=0cf1a500-0000-4000-8000-000000000000

# commits COUNT: each adds a reading to an indexed table and updates its sensor.
commits()
{
	local i

	RANDOM=1
	for ((i = 0; i < $1; i++)); do
		echo "BEGIN;
		      INSERT INTO readings VALUES ($((RANDOM % 50)), $i, printf('%100d', $RANDOM));
		      UPDATE sensors SET latest = $i WHERE id = $((RANDOM % 50));
		      COMMIT;"
	done
}

# make_database JOURNAL_MODE
make_database()
{
	sqlite3 -bail db >/dev/null "PRAGMA journal_mode = $1; BEGIN;
		CREATE TABLE sensors(id INTEGER PRIMARY KEY, latest);
		CREATE TABLE readings(sensor, time, value);
		CREATE INDEX by_sensor ON readings(sensor, time);
		INSERT INTO sensors SELECT value, 0 FROM generate_series(0, 49);
		COMMIT;"
}

prepare_sqlite-wal()
{
	make_database WAL
}

prepare_sqlite-journal()
{
	make_database DELETE
}

load_sqlite-wal()
{
	sqlite3 -bail -cmd 'PRAGMA synchronous = FULL' db </tmp/wal.sql
}

load_sqlite-journal()
{
	sqlite3 -bail -cmd 'PRAGMA synchronous = FULL' db </tmp/journal.sql
}

load_log()
{
	/in/loads log
}

# Without the first sync, the page cache would keep it all from the device.
load_source-tree()
{
	tar -xf /in/source.tar
	sync
	rm -r linux
	sync
}

prepare_swap()
{
	(umask 077 && fallocate -l 24M swap)
	mkswap --quiet swap
	swapon swap
	defer swapoff /mnt/swap
}

load_swap()
(
	echo "$BASHPID" >"$SWAP_GROUP/cgroup.procs"
	exec /in/loads swap
)

# limit_memory MEBIBYTES: of the program that swaps.
limit_memory()
{
	echo "$1M" >"$SWAP_GROUP/memory.max"
}

set_up_programs()
{
	modprobe ext4
	commits 400 >/tmp/wal.sql
	commits 150 >/tmp/journal.sql
	mount -t cgroup2 none /sys/fs/cgroup
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
	mkdir "$SWAP_GROUP"
	limit_memory "$SWAP_MIB"
}

# make_flash PROFILE [MKFS_OPTION...]: aged, which a discard by mkfs would undo.
# Real cards report no optimal I/O size, so ext4 gets no stripe from it here either.
make_flash()
{
	create_nand flash "$FLASH_MIB" profile "$1" start aged timing off
	mkfs.ext4 -q -b 4096 -U "$UUID" "${@:2}" \
		-E "nodiscard,assume_storage_prezeroed=1,hash_seed=$UUID,stride=0,stripe_width=0" \
		"$(dev flash)"
}

# prepare PROGRAM DEVICE: ends in the file system, with nothing left to write.
prepare()
{
	mount "$(dev "$2")" /mnt
	defer umount /mnt
	defer cd /
	cd /mnt
	if declare -F "prepare_$1" >/dev/null; then
		"prepare_$1"
		sync
	fi
}
