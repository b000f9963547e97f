#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The module as a whole: loading, parameters, debugfs names and unloading.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

PARAMETERS=/sys/module/dm_cflru/parameters

restore_module()
{
	[[ ! -e $PARAMETERS ]] || rmmod dm_cflru
	modprobe dm-cflru "$@"
}

# Until the case ends, when it comes back as it was.
unload_module()
{
	(($(</sys/module/dm_cflru/refcnt) == 0)) || skip "dm-cflru is in use"
	defer restore_module "policy=$(<$PARAMETERS/policy)" "window=$(<$PARAMETERS/window)"
	rmmod dm_cflru
}

it_loads_and_unloads_on_this_kernel()
{
	unload_module
	[[ ! -e $DEBUGFS && $(dmsetup targets) != *cflru* ]]
	modprobe dm-cflru
	[[ -d $DEBUGFS && $(dmsetup targets) == *cflru* && $(dmsetup targets) == *nandemu* ]]

	create_stack 1 16
	blkio "$CACHE" write 0 8 1
	expect_failure rmmod dm_cflru
	remove_device cache
	rmmod dm_cflru
}

parameters_are_the_defaults_of_new_devices()
{
	unload_module
	modprobe dm-cflru policy=dch-cflru window=20
	create_stack 1 100
	expect_stat cache policy dch-cflru
	expect_stat cache window 20

	echo cflru >$PARAMETERS/policy
	expect_stat cache policy dch-cflru
	reload_device cache "$(cache_table 100 window 70)"
	expect_stat cache policy cflru
	expect_stat cache window 70
}

bad_parameters_are_named()
{
	unload_module
	expect_failure modprobe dm-cflru policy=oracle9
	expect_log "policy 'oracle9'"
	expect_failure modprobe dm-cflru window=101
	expect_log "window '101'"
	[[ ! -e $DEBUGFS ]]
}

# Device-mapper tells a target of a new name only by asking for its status.
statistics_follow_a_rename()
{
	create_stack 1 16
	defer remove_device renamed
	dm rename cache "${PREFIX}renamed"
	dm status renamed
	expect_stat renamed capacity 16
	[[ ! -e $DEBUGFS/${PREFIX}cache ]]
}

# Notes each good read in ./reads.
read_statistics_for_ever()
{
	local key

	while :; do
		read -r key _ <"$DEBUGFS/${PREFIX}cache/stats" && echo "$key" >>reads
	done 2>/dev/null
}

statistics_can_be_read_during_removal()
{
	local i

	create_lower 1
	background read_statistics_for_ever
	for ((i = 0; i < $(scaled 5); i++)); do
		: >reads
		create_device cache "$(cache_table 16)"
		wait_for test -s reads
		reload_device cache "$(cache_table 32)"
		remove_device cache
	done
	kill $!

	# A file that is still open outlives its device.
	create_device cache "$(cache_table 16)"
	exec 3<"$DEBUGFS/${PREFIX}cache/stats"
	remove_device cache
	expect_failure cat <&3
	exec 3<&-
	[[ ! -e $DEBUGFS/${PREFIX}cache ]]
}

# The reader needs a page from the suspended cache, so it cannot end before the resume.
a_reload_does_not_wait_for_a_reader_of_statistics()
{
	local reader

	create_stack 1 16
	dm suspend cache
	defer dm resume cache
	background mapped-read "$DEBUGFS/${PREFIX}cache/stats" "$CACHE"
	reader=$!
	wait_for grep -q filemap_fault "/proc/$reader/stack"

	background reload_device cache "$(cache_table 32)"
	expect_success $!
	wait "$reader"
	expect_stat cache capacity 32
}

add_case it_loads_and_unloads_on_this_kernel
add_case parameters_are_the_defaults_of_new_devices
add_case bad_parameters_are_named
add_case statistics_follow_a_rename
add_case statistics_can_be_read_during_removal
add_case a_reload_does_not_wait_for_a_reader_of_statistics
run_cases
