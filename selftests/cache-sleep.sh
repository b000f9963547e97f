#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# System sleep drains the cache by itself.  pm_test stops short of real sleep.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# sleep_drains MODE
sleep_drains()
{
	prepare_sleep
	create_stack 1 64 mode "$1"

	blkio "$CACHE" write 3 50 1
	expect_stat cache dirty 7
	echo freeze >/sys/power/state
	blkio "$DISK" read 3 50 1

	# Awake, it holds writes back again.
	blkio "$CACHE" write 3 50 2
	expect_stat cache dirty 7
}

# As when dm-crypt's keys are wiped before sleep.
a_clean_cache_sleeps_over_a_suspended_device()
{
	prepare_sleep
	create_stack 1 64
	blkio "$CACHE" write 3 50 1 flush
	dm suspend lower
	defer dm resume lower
	echo freeze >/sys/power/state
	blkio "$CACHE" read 8 8 1
}

enter_sleep()
{
	echo freeze >/sys/power/state
}

# a_stalled_drain_says_what_it_waits_for WORDS COMMAND...
a_stalled_drain_says_what_it_waits_for()
{
	prepare_sleep
	create_stack 1 64
	blkio "$CACHE" write 3 50 1
	dm suspend lower
	defer dm resume lower
	background "${@:2}"
	wait_for has_logged "$1 waits for dm-[0-9]+, .*suspended.* 7 blocks"
	dm resume lower
	wait $!
	blkio "$DISK" read 3 50 1
}

add_case sleep_drains writeback
add_case sleep_drains unsafe
add_case a_clean_cache_sleeps_over_a_suspended_device
add_case a_stalled_drain_says_what_it_waits_for sleep enter_sleep
add_case a_stalled_drain_says_what_it_waits_for removal remove_device cache
run_cases
