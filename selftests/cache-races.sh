#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Races made certain: one request is held above the disk while another comes.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# Starts the write-back of block 0, with tag 1, and holds it.
hold_a_write_back()
{
	create_stack 1 1 policy lru
	hold_io writes
	blkio "$CACHE" write 0 8 1 read 80 8 0
	wait_for held_is 1
}

a_victim_can_be_read_while_it_is_written()
{
	hold_a_write_back
	timeout 100 blkio "$CACHE" read 0 8 1
	blkio "$DISK" read 0 8 0
}

# The suspend lets the held write through, and none after it.
a_buffer_is_stable_while_it_is_written()
{
	hold_a_write_back
	background blkio "$CACHE" write 0 8 2
	wait_for in_flight_is 0 1
	dm suspend lower
	blkio "$DISK" read 0 8 1
	restore_lower
	wait $!
	blkio "$CACHE" read 0 8 2 flush
	blkio "$DISK" read 0 8 2
}

# nothing_overtakes_a_write_back TAG REQUEST...: TAG is what the request leaves.
nothing_overtakes_a_write_back()
{
	hold_a_write_back
	background blkio "$CACHE" "${@:2}"
	wait_for in_flight_is 0 1
	[[ $2 == fua ]] || expect_waiting $!
	held_is 1 || fail "two requests for one block are in flight"
	restore_lower
	wait $!
	blkio "$CACHE" read 0 8 "$1" flush
	blkio "$DISK" read 0 8 "$1"
}

# a_fill_is_never_stale TAG REQUEST...: a read of blocks 0 and 1 has fetched the
# first and waits for the second, when the request changes the first.
a_fill_is_never_stale()
{
	local reader

	create_stack 1 16
	blkio "$DISK" write 0 16 1
	require_target delay
	reload_device lower "0 8 linear $DISK 0
		8 $((SECTORS - 8)) delay $DISK 8 3600000 $DISK 8 0"
	defer restore_lower

	background dd "if=$CACHE" of=/dev/null bs=8k count=1 iflag=direct
	reader=$!
	wait_for held_is 1
	background blkio "$CACHE" "${@:2}"
	expect_waiting $!
	restore_lower
	wait "$reader"
	wait $!
	blkio "$CACHE" read 0 8 "$1" read 8 8 1 flush
	blkio "$DISK" read 0 8 "$1"
}

# The disk is read only after the write.
a_late_fill_spares_a_write()
{
	local reader

	create_stack 1 16
	blkio "$DISK" write 0 8 1
	hold_io reads
	background blkio "$CACHE" read 0 2 1
	reader=$!
	wait_for held_is 1
	background blkio "$CACHE" write 2 3 2
	wait_for in_flight_is 1 1
	restore_lower
	wait "$reader"
	wait $!
	blkio "$CACHE" read 0 2 1 read 2 3 2 read 5 3 1
}

# The read has to wait, or it would fetch the old data and keep it.
a_read_during_a_discard_leaves_nothing_stale()
{
	local discarder

	create_stack 1 16
	blkio "$DISK" write 0 8 1
	hold_io writes
	background blkio "$CACHE" discard 0 8
	discarder=$!
	wait_for held_is 1
	background blkio "$CACHE" read 0 8 0
	wait_for in_flight_is 1 1
	restore_lower
	wait "$discarder"
	wait $!
	blkio "$CACHE" read 0 8 0
}

# hole_filling WRITEBACKS nobody|writer|flush: block 0 is on its way to the disk when
# the other seven of its cluster are written back.  It goes once more, to keep the
# cluster whole, unless somebody is waiting for it.
hole_filling()
{
	local dirty=0

	create_stack 1 8 policy lru cluster 8
	hold_io writes
	background blkio "$CACHE" fua 0 8 1
	wait_for held_is 1
	if [[ $2 == flush ]]; then
		background blkio "$CACHE" flush
		expect_waiting $!
	fi
	blkio "$CACHE" write 8 56 2 read 0 8 1
	if [[ $2 == writer ]]; then
		background blkio "$CACHE" write 0 8 1
		wait_for in_flight_is 0 2
		dirty=1
	fi

	blkio "$CACHE" read 80 8 0
	expect_stat cache dirty_evictions 1
	restore_lower
	wait $!
	wait_for stat_is cache dirty -eq "$dirty"
	expect_stat cache writebacks "$1"
	blkio "$DISK" read 0 8 1 read 8 56 2
}

add_case a_victim_can_be_read_while_it_is_written
add_case a_buffer_is_stable_while_it_is_written
add_case nothing_overtakes_a_write_back 0 discard 0 8
add_case nothing_overtakes_a_write_back 0 zero 0 8 flush
add_case nothing_overtakes_a_write_back 2 fua 0 8 2
add_case a_fill_is_never_stale 0 discard 0 8
add_case a_late_fill_spares_a_write
add_case a_read_during_a_discard_leaves_nothing_stale
add_case hole_filling 9 nobody
add_case hole_filling 8 writer
add_case hole_filling 8 flush
run_cases
