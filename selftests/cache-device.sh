#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The device changes under the cache: it grows, shrinks, turns read-only, loses its
# medium or goes away.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# expect_news STATE PATTERN: the state shows, with one line in the log and an event.
expect_news()
{
	expect_stat cache device_state "$1"
	[[ "$(dm status cache) " == *" device_state $1 "* ]] || fail "the status is not $1"
	expect_eq "$(kernel_log | grep -c "cflru: .* $2")" 1 "the number of lines logged"
	wait_for has_event_after "$EVENTS"
	await_news
}

await_news()
{
	EVENTS=$(event_number)
	mark_log
}

# resize_lower SECTORS
resize_lower()
{
	SECTORS=$1
	restore_lower
}

a_grown_device_shows_and_a_reload_follows_it()
{
	create_lower 2
	resize_lower 2048
	create_device cache "$(cache_table 16)"
	await_news
	blkio "$CACHE" write 0 8 1

	resize_lower 4096
	blkio "$CACHE" read 0 8 1 write 2040 8 2
	expect_news grown 'has grown'
	reload_device cache "$(cache_table 16)"
	expect_stat cache device_state ok
	blkio "$CACHE" read 0 8 1 read 2040 8 2 write 4088 8 3 flush
	blkio "$DISK" read 4088 8 3
}

ram_does_not_stand_in_for_the_lost_end_of_a_device()
{
	create_stack 2 16
	await_news
	blkio "$CACHE" write 3000 8 1 flush write 0 8 2

	resize_lower 2048
	expect_io_error "$CACHE" write 2048 8 3
	expect_io_error "$CACHE" read 3000 8 1
	expect_news shrunk 'has shrunk'
	blkio "$CACHE" write 2040 8 4 flush
	blkio "$DISK" read 0 8 2 read 2040 8 4

	resize_lower 4096
	blkio "$CACHE" read 3000 8 1
	expect_news ok 'is as it was'
}

# A block that was accepted before is still written back.
a_read_only_device_takes_no_new_writes()
{
	create_stack 1 16
	await_news
	blkio "$CACHE" write 0 8 1

	blockdev --setro "$LOWER"
	expect_io_error "$CACHE" write 8 8 2
	expect_io_error "$CACHE" discard 0 8
	expect_news read-only 'has become read-only'
	blkio "$CACHE" read 0 8 1 read 8 8 0 flush
	blkio "$DISK" read 0 8 1 read 8 8 0

	blockdev --setrw "$LOWER"
	blkio "$CACHE" write 8 8 2
	expect_news ok 'is as it was'
}

# create_scsi_stack [KEY VALUE...]: on a disk that says that it is removable.
create_scsi_stack()
{
	create_scsi_disk removable=1
	LOWER=$DISK
	create_device cache "$(cache_table 16 "$@")"
	await_news
}

unplug()
{
	write_knob "$(sysfs_of "$DISK")/device/delete" 1
}

# Block 0 is cached and clean, and block 1 dirty.
expect_all_io_to_fail()
{
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" read 0 8 1
	expect_io_error "$CACHE" read 8 8 2
	expect_io_error "$CACHE" write 16 8 3
	expect_failure message cache flush
}

all_io_fails_once_the_disk_is_gone()
{
	create_scsi_stack
	blkio "$CACHE" write 0 8 1 flush write 8 8 2
	unplug
	expect_all_io_to_fail
	expect_news gone 'is gone'
	remove_device cache
	expect_log 'abandoning 1 dirty blocks'
}

# Nobody sends a request, or asks for the status.
a_dirty_cache_notices_by_itself()
{
	create_scsi_stack flush_on_close on
	exec 3<"$CACHE"
	defer eval 'exec 3<&-'
	blkio "$CACHE" write 0 8 1
	unplug
	wait_for has_logged 'is gone'
	wait_for has_event_after "$EVENTS"
}

# has_another_medium SYSFS_DIRECTORY DISKSEQ
has_another_medium()
{
	(($(<"$1/diskseq") != $2))
}

# A removable disk that was offline when the kernel polled it has had its medium out.
another_medium_gets_no_block_of_the_first()
{
	local disk diskseq

	create_scsi_stack
	blkio "$CACHE" write 0 8 1 flush write 8 8 2
	disk=$(sysfs_of "$DISK")
	diskseq=$(<"$disk/diskseq")
	write_knob "$disk/device/state" offline
	write_knob "$disk/events_poll_msecs" 50
	wait_for has_another_medium "$disk" "$diskseq"
	write_knob "$disk/device/state" running
	wait_for blkio "$DISK" write 0 24 9

	expect_all_io_to_fail
	expect_news replaced 'no longer holds the same medium'
	reload_device cache "$(cache_table 32)"
	expect_all_io_to_fail
	remove_device cache
	blkio "$DISK" read 0 24 9

	create_device cache "$(cache_table 16)"
	blkio "$CACHE" read 0 24 9
}

add_case a_grown_device_shows_and_a_reload_follows_it
add_case ram_does_not_stand_in_for_the_lost_end_of_a_device
add_case a_read_only_device_takes_no_new_writes
add_case all_io_fails_once_the_disk_is_gone
add_case a_dirty_cache_notices_by_itself
add_case another_medium_gets_no_block_of_the_first
run_cases
