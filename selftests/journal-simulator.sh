#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# From a dm-log-writes log of what a journalled cache was asked to write, the
# simulator predicts the blocks that it sends to its device, within 5%.

# shellcheck source=selftests/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

transactions()
{
	local i

	echo 'PRAGMA journal_mode = wal; PRAGMA synchronous = FULL;'
	echo 'CREATE TABLE t(id INTEGER PRIMARY KEY, body); CREATE INDEX i ON t(body);'
	for ((i = 0; i < $1; i++)); do
		echo "INSERT INTO t VALUES ($i, printf('%.*c', 300, char(65 + $i % 26)) || $i);"
	done
}

# run_logged: SQLite on ext4, on the cache, with a log between the two.
run_logged()
(
	DEFERRED=()
	trap end_case EXIT
	create_device logged "0 $JOURNAL log-writes $CACHE $LOG"
	mke2fs -q -t ext4 -b 4096 -N 64 -E nodiscard,lazy_itable_init=0,lazy_journal_init=1 \
		"$(dev logged)"
	mount_ext4 "$(dev logged)"
	transactions $((20 + $(scaled 130))) | sqlite3 mnt/db >/dev/null
	dd if=/dev/urandom of=mnt/noise bs=4k count=$((20 + $(scaled 300))) conv=fsync status=none
)

# predicts MODE
predicts()
{
	local sent predicted

	require_module ext4
	require_module dm-log-writes
	create_loop LOG 32
	create_journalled 16 2048 policy lru mode "$1" max_age 0
	run_logged
	message cache flush

	sent=$(get_stat cache writebacks)
	predicted=$(cflructl sim "$LOG" --policy "lru:journal=1M:mode=$1" --cache 2048 \
		--output csv |
		awk -F , 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
			{ print $at["writebacks"] }')
	echo "$1: the module sent $sent blocks, and the simulator predicts $predicted"
	stat_is cache commits -gt 2
	((100 * predicted >= 95 * sent && 100 * predicted <= 105 * sent)) ||
		fail "they differ by more than 5%"
}

add_case predicts writeback
add_case predicts delayed
run_cases
