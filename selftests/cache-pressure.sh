#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Too little room, too little memory, and nothing to do.  The swap case takes all
# of the machine's free memory for a few seconds.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# all_dirty_over_a_slow_device CACHE_BLOCKS: with requests larger than a small cache.
all_dirty_over_a_slow_device()
{
	local job size=$((2 * $1 + 256))

	job=(--name=dirty "--size=$((4 * size))k")
	create_stack $((size / 256 + 1)) "$1"
	set_lower delay "$DISK" 0 0 "$DISK" 0 20
	fio_verify "${job[@]}" "--filename=$CACHE"
	stat_is cache dirty_evictions -gt 0
	blkio "$CACHE" write 0 $((8 * size)) 1 read 0 $((8 * size)) 1 flush
	blkio "$DISK" read 0 $((8 * size)) 1
}

# number_in FILE KEY
number_in()
{
	awk -v key="$2" '$1 == key { print $2 }' "$1"
}

# available_kib: MemAvailable leaves out the free pages that wait on the CPUs' own lists.
available_kib()
{
	awk '$1 == "MemAvailable:" { kib = $2 } $1 == "KernelPageSize:" { page = $2 }
	     $1 == "count:" { listed += $2 } END { print kib + listed * page }' \
		/proc/meminfo /proc/self/smaps /proc/zoneinfo
}

# At 28 bytes an entry, the first size would fit but leave less than the headroom.
# Finding that out touches most of the memory, so a slow kernel gets a hopeless size.
an_oversized_history_is_refused()
{
	local entries

	entries=$(($(available_kib) * 1024 / (SLOWDOWN > 1 ? 3 : 29)))
	((entries <= 1 << 30)) || skip "the largest history fits this machine"
	create_stack 1 16 policy nhit
	expect_failure message cache history "$entries"
	expect_log 'Not enough memory to change history'
	blkio "$CACHE" write 0 8 1 read 0 8 1
}

# What would fit is what is available, less the headroom and the metadata.
an_oversized_cache_is_refused()
{
	local kills blocks room fits

	kills=$(number_in /proc/vmstat oom_kill)
	create_lower 1
	for blocks in $(($(number_in /proc/meminfo MemAvailable:) / 4)) \
		$(($(number_in /proc/meminfo MemTotal:) / 2)); do
		expect_failure create_device cache "$(cache_table "$blocks")"
		expect_log "Not enough memory for a cache size of $blocks "
	done
	expect_eq "$(number_in /proc/vmstat oom_kill)" "$kills" "the number of OOM kills"

	room=$((($(number_in /proc/meminfo MemAvailable:) -
		$(number_in /proc/meminfo MemTotal:) / 16) / 4))
	fits=$(kernel_log | sed -n 's/.*about \([0-9]*\) ([0-9]* MiB) would fit.*/\1/p' | tail -n 1)
	((fits > room * 8 / 10 && fits < room)) || fail "'$fits' blocks are said to fit in $room"
}

# brd is filled first, so that it needs no memory itself.
# swap_under_a_memory_hog plain|journal: with a journal, it commits every second.
swap_under_a_memory_hog()
{
	local size=$((SLOWDOWN > 1 ? 8 : 48)) kills scanned

	kills=$(number_in /proc/vmstat oom_kill)
	create_brd $((3 * size))
	dd if=/dev/zero of=/dev/ram0 bs=1M count=$((3 * size)) oflag=direct
	if [[ $1 == journal ]]; then
		cflructl journal format /dev/ram0 --size 1M
		SECTORS=$(((3 * size - 1) * 2048))
		create_device cache "0 $SECTORS cflru /dev/ram0 0 256 4 journal $SECTORS max_age 1"
	else
		create_cache cache /dev/ram0 256
	fi
	mkswap "$CACHE"
	swapon --priority 32767 "$CACHE"
	defer swapoff "$CACHE"

	scanned=$(number_in /proc/vmstat pgscan_anon)
	memory-hog $(($(number_in /proc/meminfo MemAvailable:) / 1024)) "$size"
	(($(number_in /proc/vmstat pgscan_anon) > scanned)) || fail "memory was never short"
	stat_is cache writebacks -gt $((size * 128))
	[[ $1 == plain ]] || wait_for stat_is cache commits -gt 0
	expect_eq "$(number_in /proc/vmstat oom_kill)" "$kills" "the number of OOM kills"
}

an_idle_cache_does_nothing()
{
	create_stack 1 16 max_age 1 flush_on_close on
	trace_events workqueue/workqueue_execute_start
	blkio "$CACHE" write 0 8 1
	wait_for stat_is cache dirty -eq 0
	grep -q cflru_ "$TRACE/trace"

	: >"$TRACE/trace"
	sleep 1.5
	expect_failure grep cflru_ "$TRACE/trace"
	[[ $(grep -s "(.*cflru.*) D " /proc/[0-9]*/stat || true) == "" ]]
}

add_case all_dirty_over_a_slow_device 1
add_case all_dirty_over_a_slow_device "$(scaled 1024)"
add_case an_oversized_cache_is_refused
add_case an_oversized_history_is_refused
add_case swap_under_a_memory_hog plain
add_case swap_under_a_memory_hog journal
add_case an_idle_cache_does_nothing
run_cases
