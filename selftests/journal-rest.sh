#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The events after which everything is home, and the device needs no recovery.

# shellcheck source=selftests/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

# A sealed device, with a commit and a delayed flush that are not home.
create_sealed()
{
	create_journalled 2 64 mode delayed
	blkio "$CACHE" write 0 400 1
	message cache commit
	blkio "$CACHE" write 4 200 2 flush
	expect_state "$DISK" sealed
}

expect_all_home()
{
	expect_state "$DISK" clean
	blkio "$DISK" read 0 4 1 read 4 200 2 read 204 196 1
}

expect_seals_again()
{
	blkio "$CACHE" read 0 4 1 read 4 200 2 write 0 400 3
	message cache commit
	expect_stat cache journal sealed
	expect_survives read 0 400 3
}

# a_message_unseals WORD
a_message_unseals()
{
	create_sealed
	message cache "$1"
	expect_stat cache dirty 0
	expect_all_home
	expect_seals_again
}

removal_unseals()
{
	create_sealed
	remove_device cache
	expect_all_home
}

# The head is read anew, since the device is anybody's meanwhile.
suspend_unseals()
{
	create_sealed
	dm suspend cache --nolockfs --noflush
	expect_all_home
	blkio "$DISK" write 8 1 7
	dm resume cache
	blkio "$CACHE" read 8 1 7 write 8 1 2
	expect_seals_again
}

a_reload_goes_on_with_the_journal()
{
	local line

	create_sealed
	line=$(dm table cache)
	[[ $line == *" mode delayed "*" journal $JOURNAL"* ]] || fail "the table is: $line"
	reload_device cache "$line"
	expect_all_home
	expect_seals_again
}

# the_journal_rests MODE
the_journal_rests()
{
	create_sealed
	message cache mode "$1"
	expect_stat cache journal resting
	expect_all_home
	blkio "$CACHE" write 0 4 5 flush write 0 4 1
	expect_state "$DISK" clean
	message cache mode writeback
	expect_seals_again
}

journal_off_leaves_a_plain_cache()
{
	create_sealed
	message cache journal off
	expect_all_home
	expect_stat cache mode writeback
	expect_stat cache journal none
	[[ $(dm table cache) != *journal* ]]
	expect_failure message cache mode delayed
	blkio "$CACHE" write 0 400 3 flush
	blkio "$DISK" read 0 400 3
}

the_last_close_unseals()
{
	create_sealed
	message cache flush_on_close on
	wait_for stat_is cache journal = unsealed
	expect_all_home
}

# The discard starts the commits' clock while there is nothing to write back.
a_close_after_a_discard_is_noticed()
{
	create_journalled 2 64 flush_on_close on
	blkio "$CACHE" discard 800 8 write 200 8 1
	wait_for blkio "$DISK" read 200 8 1
}

sleep_unseals()
{
	prepare_sleep
	create_sealed
	echo freeze >/sys/power/state
	expect_all_home
	wait_for stat_is cache journal = unsealed
	expect_seals_again
}

waking_does_not_wait_for_a_suspended_device()
{
	prepare_sleep
	create_sealed
	message cache flush
	dm suspend lower
	defer dm resume lower
	echo freeze >/sys/power/state
	dm resume lower
	wait_for stat_is cache journal = unsealed
}

add_case a_message_unseals flush
add_case a_message_unseals drop
add_case removal_unseals
add_case suspend_unseals
add_case a_reload_goes_on_with_the_journal
add_case the_journal_rests writethrough
add_case the_journal_rests unsafe
add_case journal_off_leaves_a_plain_cache
add_case the_last_close_unseals
add_case a_close_after_a_discard_is_noticed
add_case sleep_unseals
add_case waking_does_not_wait_for_a_suspended_device
run_cases
