#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A failing device: errors are reported, nothing hangs, and no data is dropped
# in silence.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# A cache whose first ten blocks are dirty, with tag 1, and cannot be written.
create_failing_stack()
{
	create_stack 1 16
	blkio "$CACHE" write 0 80 1
	fail_writes
}

a_failed_write_back_is_kept_and_reported()
{
	local events

	create_failing_stack
	events=$(event_number)
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" flush
	expect_failure message cache flush
	expect_failure message cache drop
	expect_stat cache dirty 10
	[[ $(dm status cache) =~ \ errors\ [1-9].*\ failed\ 10\  ]]
	timeout 100 dmsetup wait "${PREFIX}cache" "$events"
	expect_log 'write-back to .* failed'
	blkio "$CACHE" read 0 80 1

	restore_lower
	blkio "$CACHE" flush
	blkio "$DISK" read 0 80 1
	expect_stat cache failed 0
}

# The flush below succeeds here, so only the cache can know of the failure.
a_bad_sector_fails_flushes_and_spares_its_neighbours()
{
	create_stack 1 16
	blkio "$CACHE" write 0 80 1
	break_sectors 40 1
	expect_io_error "$CACHE" flush
	wait_for stat_is cache dirty -eq 1
	blkio "$DISK" read 0 40 1 read 48 32 1
	expect_io_error "$CACHE" flush
	restore_lower
}

# A commit block is a flush and a FUA write, and most kernels' device-mapper sends
# the write even if the flush has failed.
fua_fails_from_a_failed_flush_until_a_good_one()
{
	create_stack 1 16
	break_sectors 40 8
	blkio "$CACHE" write 40 8 1 fua 80 8 2
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" fua 80 8 3
	blkio "$CACHE" write 96 8 4 read 80 8 2

	reload_device cache "$(cache_table 32)"
	expect_io_error "$CACHE" fua 80 8 3
	blkio "$DISK" read 80 8 2

	restore_lower
	blkio "$CACHE" fua 80 8 5
	blkio "$DISK" read 40 8 1 read 80 8 5 read 96 8 4
}

# The journal's own blocks can be written, so only the commit's flush fails.
fsync_fails_if_the_data_cannot_be_written()
{
	local block

	create_stack 16 256
	require_module ext4
	mke2fs -q -t ext4 -b 4096 -E lazy_itable_init=0 "$CACHE"
	mount_ext4 "$CACHE"
	dd if=/dev/zero of=mnt/file bs=4k count=1 status=none
	umount mnt
	block=$(debugfs -R 'bmap file 0' "$CACHE")

	mount_ext4 "$CACHE"
	break_sectors $((8 * block)) 8
	defer restore_lower
	expect_failure dd if=/dev/urandom of=mnt/file bs=4k count=1 conv=notrunc,fsync 2>error
	grep 'fsync failed.*Input/output error' error
}

# The first four retries are 0.25, 0.5, 1 and 2 s apart.
retries_back_off_and_succeed_unasked()
{
	local started

	create_stack 1 1 policy lru
	fail_writes
	started=${EPOCHREALTIME/./}
	blkio "$CACHE" write 0 8 1 read 80 8 0
	wait_for stat_is cache errors -ge 4
	((${EPOCHREALTIME/./} - started > 1500000)) || fail "the retries did not slow down"

	restore_lower
	wait_for stat_is cache dirty -eq 0
	blkio "$DISK" read 0 8 1
}

# durable_writes_fail MODE REQUEST
durable_writes_fail()
{
	create_stack 1 16 mode "$1"
	fail_writes
	expect_io_error "$CACHE" "$2" 0 8 1
	restore_lower
}

# The disk's own sectors are neither the dirty data nor zeroes.
failed_zeroes_bring_back_no_older_data()
{
	create_stack 1 16
	blkio "$DISK" write 0 8 1
	blkio "$CACHE" write 0 8 2
	fail_writes
	blkio "$CACHE" zero 0 8 || true
	restore_lower
	blkio "$CACHE" read 0 8 2 || blkio "$CACHE" read 0 8 0
}

a_failed_read_is_not_cached()
{
	create_stack 1 16
	blkio "$DISK" write 0 16 1
	blkio "$CACHE" write 2 3 2
	set_lower error
	expect_io_error "$CACHE" read 0 16 1
	blkio "$CACHE" read 2 3 2
	stat_is cache errors -gt 0
	restore_lower
	blkio "$CACHE" read 0 2 1 read 2 3 2 read 5 11 1
}

with_no_room_writes_fail_and_the_log_stays_short()
{
	local room i

	create_stack 2 16
	room=$((8 * (16 + $(get_stat cache reserve))))
	set_lower error
	blkio "$CACHE" write 0 "$room" 1
	for i in 1 2 3 4 5; do
		expect_io_error "$CACHE" write $((room * i)) 256 2
		expect_io_error "$CACHE" flush
	done
	expect_io_error "$CACHE" read "$room" 8 0
	blkio "$CACHE" read 0 "$room" 1
	(($(kernel_log | grep -c 'device-mapper: cflru') <= 3)) || fail "the log is flooded"

	restore_lower
	blkio "$CACHE" write "$room" 1024 3 flush
	blkio "$DISK" read 0 "$room" 1 read "$room" 1024 3
}

a_reload_takes_over_what_cannot_be_written()
{
	create_failing_stack
	reload_device cache "$(cache_table 32 policy lru)"
	expect_stat cache dirty 10
	blkio "$CACHE" read 0 80 1
	restore_lower
	blkio "$CACHE" flush
	blkio "$DISK" read 0 80 1
}

a_reload_that_loses_blocks_fails_the_next_flush()
{
	create_stack 2 256
	blkio "$CACHE" write 0 2048 1
	fail_writes
	reload_device cache "$(cache_table 1)"
	expect_log "abandoning $((256 - $(get_stat cache dirty))) dirty blocks"
	restore_lower
	expect_io_error "$CACHE" flush
	blkio "$CACHE" flush
}

# No retry of the flush brings the blocks back, so the commit block has to fail too.
lost_blocks_fail_the_fua_write_behind_the_flush()
{
	create_stack 2 256
	blkio "$CACHE" write 0 2048 1
	fail_writes
	reload_device cache "$(cache_table 1)"
	restore_lower
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" fua 2048 8 2
	blkio "$CACHE" fua 2048 8 2
}

a_reload_onto_another_device_fails_the_next_flush()
{
	create_failing_stack
	create_nand other 2 timing off
	reload_device cache "0 $(blockdev --getsz "$CACHE") cflru $(dev other) 0 64"
	defer remove_device cache
	expect_log 'abandoning 10 dirty blocks'
	expect_io_error "$CACHE" flush
	blkio "$CACHE" flush
}

a_failed_change_of_mode_changes_nothing()
{
	create_failing_stack
	expect_failure message cache mode writethrough
	expect_stat cache mode writeback
	restore_lower
	message cache mode writethrough
	expect_stat cache mode writethrough
	blkio "$DISK" read 0 80 1
}

removal_says_how_much_it_abandons()
{
	create_failing_stack
	remove_device cache
	expect_log 'abandoning 10 dirty blocks'
}

the_tool_refuses_to_lose_data()
{
	create_failing_stack
	expect_failure cflructl flush "${PREFIX}cache"
	expect_failure cflructl remove "${PREFIX}cache"
	blkio "$CACHE" read 0 80 1
	restore_lower
	cflructl remove "${PREFIX}cache"
	expect_failure dm status cache
	blkio "$DISK" read 0 80 1
}

add_case a_failed_write_back_is_kept_and_reported
add_case a_bad_sector_fails_flushes_and_spares_its_neighbours
add_case fua_fails_from_a_failed_flush_until_a_good_one
add_case fsync_fails_if_the_data_cannot_be_written
add_case retries_back_off_and_succeed_unasked
add_case durable_writes_fail writeback fua
add_case durable_writes_fail writethrough write
add_case failed_zeroes_bring_back_no_older_data
add_case a_failed_read_is_not_cached
add_case with_no_room_writes_fail_and_the_log_stays_short
add_case a_reload_takes_over_what_cannot_be_written
add_case a_reload_that_loses_blocks_fails_the_next_flush
add_case lost_blocks_fail_the_fua_write_behind_the_flush
add_case a_reload_onto_another_device_fails_the_next_flush
add_case a_failed_change_of_mode_changes_nothing
add_case removal_says_how_much_it_abandons
add_case the_tool_refuses_to_lose_data
run_cases
