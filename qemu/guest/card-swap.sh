#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest of qemu/tests/card-swap.sh.

# shellcheck source=selftests/lib-cache.sh
. /kselftest/dm-cflru/lib-cache.sh

# A case's own output is held back until it ends.
exec 5>&1

# has_answered NUMBER
has_answered()
{
	dd if=/dev/vda of=answer bs=512 count=1 iflag=direct status=none
	[[ $(head -n 1 answer | tr -d '\0') == "$1" ]]
}

# monitor COMMAND...: has the host give it to QEMU.
monitor()
{
	local number=$SRANDOM

	echo "monitor $number $*" >&5
	wait_for has_answered "$number"
}

has_card()
{
	dd "if=$DISK" of=/dev/null bs=4k count=1 iflag=direct status=none
}

# cache_card READER [PARTITION]: blocks 0 to 31 are clean, and 32 to 63 dirty.
cache_card()
{
	local disks="/sys/bus/scsi/devices/*:0:$1:0/block/*"

	wait_for compgen -G "$disks/sd*1"
	DISK=/dev/$(basename "$(compgen -G "$disks")")
	LOWER=$DISK${2-}
	wait_for blockdev --getsz "$LOWER"
	SECTORS=4096
	create_device cache "$(cache_table 128)"
	blkio "$CACHE" write 0 256 1 flush write 256 256 2
	EVENTS=$(event_number)
}

expect_all_io_to_fail()
{
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" read 0 8 1
	expect_io_error "$CACHE" read 256 8 2
	expect_io_error "$CACHE" read 1024 8 0
	expect_io_error "$CACHE" fua 0 8 3
	expect_io_error "$CACHE" discard 0 8
	expect_stat cache device_state replaced
}

expect_a_dead_cache()
{
	wait_for has_card
	expect_all_io_to_fail
	expect_log 'no longer holds the same medium'
	wait_for has_event_after "$EVENTS"

	reload_device cache "$(cache_table 256)"
	expect_all_io_to_fail
	remove_device cache
	expect_log 'abandoning 32 dirty blocks'
}

# swap_while_retrying READER [PARTITION]: the empty reader fails a write-back first.
swap_while_retrying()
{
	cache_card "$@"
	monitor eject -f "reader$1"
	expect_io_error "$CACHE" flush
	monitor change "reader$1" "second$1" raw
	expect_a_dead_cache
}

# swap_unnoticed READER: the cache's write-back is the first request that the new card sees.
swap_unnoticed()
{
	cache_card "$1"
	monitor eject -f "reader$1"
	monitor change "reader$1" "second$1" raw
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" flush
	expect_a_dead_cache
}

modprobe -a virtio_scsi sd_mod
add_case swap_while_retrying 0
add_case swap_while_retrying 1 1
add_case swap_unnoticed 2
run_cases
