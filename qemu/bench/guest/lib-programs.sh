# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Real programs.  Each has a function load_NAME, which is measured, and may have
# prepare_NAME, which is not.  Both run in the file system, on /mnt.  A load that
# keeps a pace is told for how many seconds to run, and checks that its work arrived.

set -euo pipefail
shopt -s inherit_errexit

# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh

PATH=$PATH:/in
SWAP_MIB=6
SWAP_GROUP=/sys/fs/cgroup/swap
UUID=0cf1a500-0000-4000-8000-000000000000

# The table of states that Home Assistant's recorder keeps, with its five indexes.
prepare_recorder()
{
	sqlite3 -bail recorder.db >/dev/null 'PRAGMA journal_mode = WAL; BEGIN;
		CREATE TABLE states(id INTEGER PRIMARY KEY, sensor, state, updated, reported,
				    old_state, attributes, context);
		CREATE INDEX by_sensor ON states(sensor, updated);
		CREATE INDEX by_time ON states(updated);
		CREATE INDEX by_old_state ON states(old_state);
		CREATE INDEX by_attributes ON states(attributes);
		CREATE INDEX by_context ON states(context);
		COMMIT;'
}

load_recorder()
{
	feed states $(($1 / 5)) 5 | sqlite3 -bail -cmd 'PRAGMA synchronous = NORMAL' recorder.db
	expect_eq "$(sqlite3 recorder.db 'SELECT count(*) FROM states')" $(($1 * 2)) rows
}

# rrdtool reports a failed command only in its output.
run_rrdtool()
{
	rrdtool - >/tmp/rrdtool.log
	expect_failure grep -m 1 -v ^OK /tmp/rrdtool.log >&2
}

# The archives that collectd makes: an hour, a day, a week, a month and a year.
prepare_rrd()
{
	local archives=(RRA:{AVERAGE,MIN,MAX}:0.1:{1,7,50,223,2635}:1200) file

	for file in {0..59}.rrd; do
		echo create "$file" --start 1699999990 --step 10 DS:value:GAUGE:20:U:U \
			"${archives[@]}"
	done | run_rrdtool
}

load_rrd()
{
	feed rrd $(($1 / 10)) 10 | run_rrdtool
}

stop_journald()
{
	kill "$1"
	wait "$1"
	rm -r /run/systemd /var/log
}

# Its files get the size that they would have on a whole card.
prepare_journald()
{
	mkdir -p /etc/systemd /run/systemd/journal /var journal
	ln -s /mnt /var/log
	echo "${UUID//-/}" >/etc/machine-id
	printf '%s\n' '[Journal]' Storage=persistent SystemMaxUse=1G SystemMaxFileSize=128M \
		ReadKMsg=no Audit=no >/etc/systemd/journald.conf
	touch /run/systemd/journal/flushed
	systemd-journald &
	defer stop_journald $!
	wait_for compgen -G 'journal/*/system.journal' >/dev/null
}

load_journald()
{
	feed messages $(($1 / 2)) 2 | systemd-cat --identifier daemon
	journalctl --directory /mnt/journal --header |
		awk -v sent=$(($1 / 2)) '/^Entry objects/ { n += $3 } END { exit n < sent }' ||
		fail "journald lost messages"
}

load_syslog()
{
	feed syslog $(($1 / 2)) 2 >>messages
}

prepare_board()
{
	prepare_recorder
	prepare_rrd
	prepare_journald
}

load_board()
{
	local program pids=() pid

	for program in recorder rrd journald syslog; do
		"load_$program" "$1" &
		pids+=($!)
	done
	for pid in "${pids[@]}"; do
		wait "$pid"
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

# commit_readings COUNT SECONDS_BETWEEN: each adds a reading and updates its sensor.
commit_readings()
{
	feed readings "$1" "$2" | sqlite3 -bail -cmd 'PRAGMA synchronous = FULL' db
}

prepare_sqlite-wal()
{
	make_database WAL
}

load_sqlite-wal()
{
	commit_readings "$1" 1
}

prepare_sqlite-journal()
{
	make_database DELETE
}

load_copy()
{
	dd if=/dev/urandom of=copy bs=1M count=256 iflag=fullblock conv=fsync status=none
}

load_unpack()
{
	loads unpack /in/tree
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
	exec loads swap
)

# limit_memory MEBIBYTES: of the program that swaps.
limit_memory()
{
	echo "$1M" >"$SWAP_GROUP/memory.max"
}

set_up_programs()
{
	modprobe ext4
	mount -t cgroup2 none /sys/fs/cgroup
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
	mkdir "$SWAP_GROUP"
	limit_memory "$SWAP_MIB"
}

# make_ext4 DEVICE [MKFS_OPTION...]: a discard would undo the flash's age.  Real cards
# report no optimal I/O size, so ext4 gets no stripe from it here either.
make_ext4()
{
	mkfs.ext4 -q -b 4096 -U "$UUID" -J size=16 "${@:2}" \
		-E "nodiscard,assume_storage_prezeroed=1,hash_seed=$UUID,stride=0,stripe_width=0" \
		"$1"
}

# prepare PROGRAM DEVICE [MOUNT_OPTION...]: ends in the file system, with nothing left to write.
prepare()
{
	mount "${@:3}" "$2" /mnt
	defer umount /mnt
	defer cd /
	cd /mnt
	if declare -F "prepare_$1" >/dev/null; then
		"prepare_$1"
	fi
	sync
}
