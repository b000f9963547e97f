#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The nandemu target's table, messages, limits, counters and timing.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"

FIRST_KEYS=(host_reads host_writes page_reads page_programs block_erases gc_copies
	    erase_min erase_max busy_ns energy_nj)

# write_blocks COUNT
write_blocks()
{
	dd if=/dev/zero of="$(dev flash)" bs=$(($1 * 4096)) count=1 oflag=direct status=none
}

# refused TABLE PATTERN
refused()
{
	expect_failure create_device flash "$1"
	expect_log "$2"
}

bad_tables()
{
	refused "0 8 nandemu 2 profile nvme" "Unknown profile 'nvme'"
	refused "0 8 nandemu 2 colour red" "Unknown key 'colour'"
	refused "0 8 nandemu 2 dies 18446744073709551616" "Invalid dies '18446744073709551616'"
	refused "0 8 nandemu 1 spare" "'spare' has no value"
	refused "0 8 nandemu 4 spare 7" "Invalid count '4'"
	refused "0 $((1 << 35)) nandemu" "Invalid length of 4294967296 blocks"
	refused "0 18446744073709551615 nandemu" "Invalid length of 2305843009213693952|too large"
}

messages()
{
	create_device flash "0 1 nandemu"
	expect_eq "$(dm table flash)" "0 1 nandemu 2 profile emmc"
	message flash endurance 77
	expect_failure message flash spare 9
	expect_log "'spare' is fixed"
	expect_failure message flash timing maybe
	expect_log "Unknown timing 'maybe'"
	expect_failure message flash explode
	expect_log "Unknown message 'explode'"
	expect_eq "$(dm table flash)" "0 1 nandemu 4 profile emmc endurance 77"
}

limits()
{
	local queue

	create_nand flash 64 page_size 8192 pages_per_block 64
	queue=/sys/dev/block/$(stat -Lc %Hr:%Lr "$(dev flash)")/queue
	expect_eq "$(<"$queue/optimal_io_size")" 524288
	expect_eq "$(<"$queue/discard_granularity")" 8192
	expect_eq "$(<"$queue/logical_block_size")" 512
	expect_eq "$(<"$queue/fua")" 1
}

without_clock()
{
	xargs | sed 's/elapsed_ms [0-9]*//'
}

# A rewrite of 2 MiB on sd is two switch merges: 512 programs and two erases.
counters()
{
	local stats=$DEBUGFS/${PREFIX}flash/stats

	create_nand flash 4 profile sd start full timing off
	write_blocks 512
	expect_eq "$(head -n 10 "$stats" | cut -d ' ' -f 1 | xargs)" "${FIRST_KEYS[*]}"
	expect_stat flash page_programs 512
	expect_stat flash block_erases 2
	expect_stat flash switch_merges 2
	expect_eq "$(dm status flash | without_clock)" "0 8192 nandemu $(without_clock <"$stats")"
	expect_eq "$(xargs <"${stats%/*}/erase_histogram")" "0-0 11 1-1 2"

	message flash reset_stats
	expect_stat flash page_programs 0
	expect_stat flash erase_total 2
}

# Only the least time is certain on a busy machine, where starting dd alone may take as
# long, so the block layer's count is used.  Timed, the second write would take 14 minutes.
timing()
{
	local milliseconds

	create_nand flash 256 program_ns 100000000
	write_blocks 5
	milliseconds=$(awk '{ print $8 }' "/sys/dev/block/$(stat -Lc %Hr:%Lr "$(dev flash)")/stat")
	((milliseconds >= 450)) || fail "five programs of 100 ms took $milliseconds ms"
	message flash timing off
	write_blocks 8192
	expect_stat flash busy_ns $((8197 * 100000000 + $(get_stat flash page_reads) * 75000))
}

suspend_waits_for_timers()
{
	create_nand flash 4 program_ns 100000000
	write_blocks 8 &
	wait_for stat_is flash host_writes -eq 8
	dm suspend flash
	expect_eq "$(xargs <"/sys/dev/block/$(stat -Lc %Hr:%Lr "$(dev flash)")/inflight")" "0 0"
	dm resume flash
	wait $!
}

read_stats_until_told()
{
	local text

	until [[ -e stop ]]; do
		for file in stats erase_histogram; do
			read -r text <"$DEBUGFS/${PREFIX}flash/$file" && echo "$text" >seen
		done 2>/dev/null || true
	done
}

stats_during_removal()
{
	read_stats_until_told &
	defer wait $!
	defer touch "$PWD/stop"
	for _ in $(seq "$(scaled 6)"); do
		create_nand flash 64 start full
		rm -f seen
		wait_for test -e seen
		reload_device flash "0 131072 nandemu 2 start full"
		remove_device flash
	done
	[[ ! -e $DEBUGFS/${PREFIX}flash ]]
}

add_case bad_tables
add_case messages
add_case limits
add_case counters
add_case timing
add_case suspend_waits_for_timers
add_case stats_during_removal
run_cases
