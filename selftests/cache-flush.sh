#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What is on the device when a flush, a FUA write or a drain returns, in each mode.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# durable_on_return loop|brd: brd claims no write cache, so it is sent no flush.
durable_on_return()
{
	create_disk "$1"
	create_cache cache "$DISK" 64 max_age 0

	blkio "$CACHE" write 3 50 1 fua 101 30 2
	blkio "$DISK" read 3 50 0 read 101 30 2
	blkio "$CACHE" flush
	blkio "$DISK" read 3 50 1
	expect_stat cache dirty 0
}

# A flush is worth nothing unless the device gets one too, and after the data.
the_device_is_flushed_after_the_data()
{
	create_stack 1 64
	hold_io flushes
	background blkio "$CACHE" write 0 64 1 flush
	wait_for held_is 1
	blkio "$DISK" read 0 64 1
	expect_waiting $!
	restore_lower
	wait $!
}

# An eviction's write-back is not the flush's own, but has to be waited for.
a_flush_waits_for_evictions()
{
	create_stack 1 1 policy lru
	hold_io writes
	blkio "$CACHE" write 0 8 1 read 80 8 0
	wait_for held_is 1
	background blkio "$CACHE" flush
	wait_for stat_is cache flushes -eq 1
	expect_waiting $!
	restore_lower
	wait $!
	blkio "$DISK" read 0 8 1
}

# fua_reaches_the_device [KEY VALUE...]: a loop device turns FUA into a flush.
fua_reaches_the_device()
{
	local before

	create_stack 1 64 "$@"
	blkio "$CACHE" write 0 64 1
	before=$(disk_flushes)
	blkio "$CACHE" fua 64 16 2
	(($(disk_flushes) > before)) || fail "the write went down without FUA"
}

writethrough_keeps_nothing_dirty()
{
	create_stack 1 64 mode writethrough
	blkio "$CACHE" write 3 50 1 read 8 40 1
	blkio "$DISK" read 3 50 1
	expect_stat cache dirty 0
	expect_stat cache read_hits 5
}

unsafe_ignores_flushes_and_says_so()
{
	create_stack 1 64 mode unsafe
	expect_log 'mode unsafe ignores flushes'
	expect_stat cache mode unsafe
	blkio "$CACHE" write 0 8 1 fua 8 8 2 flush
	blkio "$DISK" read 0 16 0

	message cache mode writeback
	blkio "$DISK" read 0 8 1 read 8 8 2
	mark_log
	message cache mode unsafe
	expect_log 'mode unsafe ignores flushes'
}

# all_else_drains MODE
all_else_drains()
{
	local step tag=0

	create_stack 1 64 mode "$1"
	for step in 'message cache flush' 'message cache drop' 'dm suspend cache --nolockfs' \
		'dm suspend cache --noflush' "reload_device cache '$(cache_table 32 mode "$1")'" \
		'remove_device cache'; do
		dm resume cache
		blkio "$CACHE" write 3 50 $((++tag))
		expect_stat cache dirty 7
		eval "$step"
		blkio "$DISK" read 3 50 "$tag"
	done
}

flush_keeps_blocks_and_drop_does_not()
{
	create_stack 1 64
	blkio "$CACHE" write 0 80 1
	message cache flush
	expect_stat cache resident 10
	message cache drop
	expect_stat cache resident 0
	blkio "$DISK" write 0 80 2
	blkio "$CACHE" read 0 80 2
}

max_age_bounds_how_long_a_block_is_dirty()
{
	create_stack 1 64 max_age 3600
	blkio "$CACHE" write 0 8 1
	sleep 1.2
	expect_stat cache dirty 1
	message cache max_age 1
	wait_for stat_is cache dirty -eq 0

	# Rewriting a block must not make it young again.
	wait_for rewrite_until_written_back
	wait_for stat_is cache dirty -eq 0
	blkio "$DISK" read 0 8 2
}

rewrite_until_written_back()
{
	blkio "$CACHE" write 0 8 2 && stat_is cache writebacks -ge 2
}

drains_end_under_steady_writes()
{
	local writebacks

	create_stack 4 256
	set_lower delay "$DISK" 0 2
	start_fio --name=steady "--filename=$CACHE" --rw=randwrite --direct=1 \
		--ioengine=libaio --iodepth=16 --thread --time_based --runtime=1h
	wait_for stat_is cache dirty_evictions -gt 0

	timeout 100 blkio "$CACHE" flush
	message cache flush
	message cache drop
	dm suspend cache
	expect_stat cache dirty 0
	writebacks=$(get_stat cache writebacks)
	dm resume cache
	wait_for stat_is cache writebacks -gt "$writebacks"
	stop_fio
}

add_case durable_on_return loop
add_case durable_on_return brd
add_case the_device_is_flushed_after_the_data
add_case a_flush_waits_for_evictions
add_case fua_reaches_the_device
add_case fua_reaches_the_device sequential_cutoff 2
add_case writethrough_keeps_nothing_dirty
add_case unsafe_ignores_flushes_and_says_so
add_case all_else_drains writeback
add_case all_else_drains unsafe
add_case flush_keeps_blocks_and_drop_does_not
add_case max_age_bounds_how_long_a_block_is_dirty
add_case drains_end_under_steady_writes
run_cases
