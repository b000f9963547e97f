#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What cflructl says and does when the device below a cache changes or goes.

# shellcheck source=selftests/lib-cflructl.sh
. "$(dirname "$0")/lib-cflructl.sh"

# Starts a cache from a table, on a disk that can be unplugged.
start_on_a_disk()
{
	local uuid

	uuid=$(</proc/sys/kernel/random/uuid)
	make_scsi_disk
	mkswap -U "$uuid" "$DISK"
	echo "$CACHE UUID=$uuid 1M max_age=0" >table
	cflructl start --file table
	defer remove_device cache
}

# set_size SECTORS: of the device "below".
set_size()
{
	reload_device below "0 $1 linear $(dev flash) 0"
}

make_below()
{
	make_flash
	create_device below "0 16384 linear $(dev flash) 0"
}

a_clean_cache_whose_disk_is_gone()
{
	start_on_a_disk
	unplug_scsi_disk
	expect_eq "$(csv 4,12 list "$CACHE")" gone,gone
	expect_exit 0 'its device is gone' cflructl list
	expect_exit 0 "^$CACHE .* gone$" cflructl stats
	expect_exit 0 "^cflru_device_state.name=\"$CACHE\",state=\"gone\". 1$" \
		cflructl stats --output prometheus
	expect_exit 1 'its device is gone' cflructl set "$CACHE" mode=writethrough
	expect_exit 1 'its device is gone' cflructl resize "$CACHE" 2M
	expect_stat cache device_state gone
	expect_exit 0 'no block was dirty' cflructl flush "$CACHE"
	cflructl remove "$CACHE"
	expect_failure dm info cache
}

a_dirty_cache_whose_disk_is_gone()
{
	local command

	start_on_a_disk
	hold_cache
	write_data 10
	unplug_scsi_disk
	release_cache
	replug_scsi_disk
	for command in "flush $CACHE" "remove $CACHE" "resize $CACHE 2M" "set $CACHE max_age=1" \
		'start --file table' 'remove --lost'; do
		# shellcheck disable=SC2086 # words are wanted
		expect_exit 6 '10 blocks can never be written back' cflructl $command
	done
	expect_stat cache dirty 10
	expect_exit 0 '10 blocks are given up' cflructl remove "$CACHE" --force
	cflructl start --file table
	expect_eq "$(csv 4,6 list "$CACHE")" "active,$DISK"
}

start_follows_a_disk_that_comes_back()
{
	start_on_a_disk
	unplug_scsi_disk
	replug_scsi_disk
	expect_exit 0 "caches $DISK" cflructl start --file table
	write_data 10
	cflructl remove "$CACHE"
	dd if="$DISK" bs=40k count=1 iflag=direct status=none | cmp - data
}

is_removed()
{
	! dm info cache &>/dev/null
}

# remove_lost [open]: as udev has it done.  A sound cache stays.
remove_lost()
{
	start_on_a_disk
	make_flash
	cflructl create "${PREFIX}sound" "$FLASH" --size 1M
	defer remove_device sound
	defer rm -f "$(dev cache)"
	[[ -z ${1-} ]] || hold_cache
	unplug_scsi_disk
	cflructl remove --lost
	[[ -z ${1-} ]] || dm info cache
	release_cache
	wait_for is_removed
	expect_stat sound device_state ok
}

resize_follows_a_device_that_has_grown()
{
	make_below
	make_cache "$(dev below)"
	expect_exit 2 'has not grown' cflructl resize "$CACHE"
	hold_cache
	write_data 100
	set_size 20480
	expect_eq "$(csv 4,12 list "$CACHE")" active,grown
	expect_exit 0 'has grown with its device, to 10M' cflructl resize "$CACHE"
	expect_eq "$(csv 3,7,12 list "$CACHE")" 10485760,1048576,ok
	expect_data cache
}

a_new_size_follows_the_device_too()
{
	make_below
	make_cache "$(dev below)"
	set_size 32768
	cflructl resize "$CACHE" 12M
	expect_eq "$(csv 3,7 list "$CACHE")" 16777216,12582912
}

a_typed_table_grows_only_on_request()
{
	make_below
	create_device cache "0 8192 cflru $(dev below) 2048 64"
	expect_exit 2 'has not grown' cflructl resize "$CACHE"
	set_size 20480
	expect_exit 0 '^0 8192 cflru [0-9:]+ 2048 256 ' cflructl resize "$CACHE" 1M --dry-run
	cflructl resize "$CACHE"
	expect_eq "$(blockdev --getsz "$(dev cache)")" 18432
}

a_device_that_shrinks_or_turns_read_only()
{
	make_below
	make_cache "$(dev below)"
	set_size 8192
	expect_eq "$(csv 4 list "$CACHE")" shrunk
	expect_exit 1 'has shrunk' cflructl resize "$CACHE" 2M
	set_size 16384
	expect_eq "$(csv 4 list "$CACHE")" active
	blockdev --setro "$(dev below)"
	expect_eq "$(csv 4 list "$CACHE")" read-only
	expect_exit 0 'has become read-only' cflructl list
}

add_case a_clean_cache_whose_disk_is_gone
add_case a_dirty_cache_whose_disk_is_gone
add_case start_follows_a_disk_that_comes_back
add_case remove_lost
add_case remove_lost open
add_case resize_follows_a_device_that_has_grown
add_case a_new_size_follows_the_device_too
add_case a_typed_table_grows_only_on_request
add_case a_device_that_shrinks_or_turns_read_only
run_cases
