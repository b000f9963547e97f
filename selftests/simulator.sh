#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The module's counters equal the simulator's.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/lib-replay.sh
. "$SELFTESTS/lib-replay.sh"

MEBIBYTES=32
BLOCKS=96

# make_log [sync]: hot, warm and scattered blocks, and runs of up to 24.
# Even the shortest log lets window=auto move.
make_log()
{
	awk -v requests=$((500 + $(scaled 700))) -v sync="${1-}" \
		-v blocks=$((MEBIBYTES * 256 - 64)) '
	function random(limit) {
		state = state * 16807 % 2147483647
		return int(state / 7) % limit
	}
	function put(action, block, count) {
		printf "x %s %d %d\n", action, block * 4096, count * 4096
	}
	BEGIN {
		state = 1
		print "fio version 2 iolog\nx add\nx open"
		for (i = 1; i <= requests; i++) {
			kind = random(10)
			block = random(kind < 4 ? 48 : kind < 8 ? 400 : blocks)
			put(random(2) ? "write" : "read", block,
			    random(6) ? 1 : 1 + random(24))
			if (i % 97 == 0 && sync)
				put("sync", 0, 0)
		}
		print "x close"
	}' >log
}

# agree POLICIES [NAND]: and on counts that mean something.
agree()
{
	replay log "$MEBIBYTES" "$1" "$BLOCKS" "${2-}"
	stat_is cache0 dirty_evictions -gt 0
	stat_is cache0 write_hits -gt 0
}

every_policy()
{
	make_log
	agree kernel
	expect_eq "$SIMULATED_ROWS" "$(cflructl sim --list-policies | wc -l)" rows
}

every_policy_with_clusters_and_flushes()
{
	local policies=kernel:cluster=16

	((SLOWDOWN == 1)) || policies=cflru:cluster=16,frugal:cluster=16
	make_log sync
	agree "$policies"
	stat_is cache0 flush_writebacks -gt 0
}

settings()
{
	local policies=cflru:window=auto,dch-cflru:window=auto:write_cost=2

	policies+=,cflru:window=25,nhit:threshold=2,arc:sequential_cutoff=8
	make_log
	agree "$policies"
	stat_is cache0 window -ne $((BLOCKS / 4))
	stat_is cache4 bypasses -gt 0
}

# Half of the hot blocks go, and a block at each end is covered in part.  Only
# the caches are compared: nandemu programs a page to zero a part of it.
discards()
{
	local start=$((8 * 4096 + 512)) length=$((24 * 4096)) row
	local NAND_COUNTERS=()

	make_log
	cat log <(echo "x trim $start $length") log >whole
	prepare whole "$MEBIBYTES" cflru,arc:cluster=auto "$BLOCKS" emmc:start=empty
	play log
	for row in 0 1; do
		blkdiscard --force --offset "$start" --length "$length" "$(dev cache$row)"
	done
	play log
	compare_all
	stat_is flash0 host_trims -gt 0
}

flash()
{
	make_log sync
	agree lru,cflru:cluster=auto "$1"
	stat_is flash0 block_erases -gt 0
	stat_is flash0 gc_copies -gt 0
}

add_case every_policy
add_case every_policy_with_clusters_and_flushes
add_case settings
add_case discards
add_case flash sd
add_case flash emmc
run_cases
