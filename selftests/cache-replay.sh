#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Power loss at each flush and between flushes, from a dm-log-writes log of the
# cache's disk.  qemu/crash.sh runs more and longer loads.

# shellcheck source=selftests/lib-power-loss.sh
. "$(dirname "$0")/lib-power-loss.sh"

# replay STEPS LOAD CACHE_BLOCKS [KEY VALUE...]: sets STATUS, and POINTS if all held.
replay()
{
	create_loop LOG 64
	log_load "$LOG" "$@"
	STATUS=0
	POINTS=$(power-loss replay "$2" "$SEED" "$LOG") || STATUS=$?
}

survives()
{
	replay "$@"
	expect_eq "$STATUS" 0 "the status of the replay"
	((POINTS > 2)) || fail "the log has only $POINTS crash points"
}

loses_data_when_unsafe()
{
	replay "$@" mode unsafe
	expect_eq "$STATUS" 1 "the status of the replay"
}

add_case survives $((10 + $(scaled 40))) raw 32 cluster 16 sequential_cutoff 8
add_case survives 1 files 8
add_case loses_data_when_unsafe 30 raw 1024
run_cases
