#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tracepoints and latency histograms tell what happened.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# Block 1 is written, then read; writing 2 and 3 pushes it out.  The flush
# writes those two, which are neighbours, as one bio.
tracepoints_follow_a_block()
{
	local device

	create_stack 1 2 policy lru
	device=$(dm info cache -c --noheadings --separator , -o major,minor)
	trace_events dm_cflru
	blkio "$CACHE" write 8 8 1 read 8 8 1 write 16 16 1
	wait_for stat_is cache writebacks -eq 1
	blkio "$CACHE" flush

	sed -n "s/.* cflru_\([a-z]*\): $device / \1 /p" "$TRACE/trace" >events
	expect_eq "$(xargs <events)" "$(xargs <<-END
		miss block=1 write=1
		hit block=1 write=0
		miss block=2 write=1
		miss block=3 write=1
		evict block=1 write=1
		writeback block=1 blocks=1 error=0
		writeback block=2 blocks=2 error=0
		flush blocks=2 error=0
	END
	)"
}

# timed KIND [MICROSECONDS]: how many requests are in its buckets, or in those past that time.
timed()
{
	awk -F '[_ ]' -v kind="$1" -v least="${2:-0}" '
		$1 == kind && ($2 == "longer" || $3 + 0 > least) { sum += $NF }
		END { print sum + 0 }' "$DEBUGFS/${PREFIX}cache/latency"
}

histograms_count_only_while_on()
{
	create_nand flash 16 program_ns 50000000
	create_cache cache "$(dev flash)" 16
	blkio "$(dev cache)" write 0 8 1
	expect_eq "$(timed write)" 0

	message cache latency on
	blkio "$(dev cache)" write 0 8 2 write 0 8 3 read 0 8 3 flush discard 8 8
	expect_eq "$(timed read) $(timed write) $(timed flush) $(timed discard)" '1 2 1 1'
	expect_eq "$(timed flush 50000)" 1 'flushes that waited for the 50 ms program'

	message cache latency off
	blkio "$(dev cache)" write 0 8 4
	expect_eq "$(timed write)" 2
	message cache reset_stats
	expect_eq "$(timed write)" 0
}

add_case tracepoints_follow_a_block
add_case histograms_count_only_while_on
run_cases
