#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# cflructl's commands that manage and watch devices, against the real targets.

# shellcheck source=selftests/lib-cflructl.sh
. "$(dirname "$0")/lib-cflructl.sh"

# make_lazy_cache DEVICE [ARGUMENT...]: its blocks stay dirty while it is closed.
make_lazy_cache()
{
	make_cache "$@" flush_on_close=off
}

life_of_a_cache()
{
	local defaults='6 policy frugal cluster auto flush_on_close on'

	make_flash --profile sd
	expect_exit 0 "^0 32768 cflru $(dev flash) 0 512 $defaults$" \
		cflructl create "$CACHE" "$(dev flash)" --size 2M --dry-run
	[[ ! -e $(dev cache) ]]
	make_lazy_cache "$(dev flash)" >said
	grep 'in 1M of RAM, with policy=frugal cluster=auto' said
	write_data 100
	expect_eq "$(csv 2-4,6 list "$CACHE")" "cflru,16777216,active,$(dev flash)"
	expect_eq "$(csv 7- list "$CACHE")" 1048576,409600,frugal,writeback,,ok,1048576,none

	expect_exit 2 "window '101'" cflructl set "$CACHE" policy=lru window=101
	expect_stat cache policy frugal
	cflructl set "$CACHE" policy=arc write_cost 5
	expect_stat cache dirty 100
	cflructl resize "$CACHE" --size 3M
	expect_eq "$(get_stat cache capacity) $(get_stat cache policy)" "768 arc"
	expect_stat cache write_cost 5
	expect_data flash

	write_data 100
	cflructl flush "$CACHE"
	expect_data flash
	cflructl flush "$CACHE" --drop
	expect_stat cache resident 0
	cflructl reset "$CACHE"
	expect_stat cache writebacks 0

	write_data 100
	cflructl remove "$CACHE"
	[[ ! -e $(dev cache) ]]
	expect_data flash
}

refusals()
{
	make_flash
	expect_exit 1 'the kernel says: .*ftl' cflructl set "$FLASH" ftl=bast
	expect_exit 1 'the kernel says: ' cflructl nand create "${PREFIX}huge" --size 8000000T
	expect_failure dm info huge
	expect_exit 1 'not a cache' cflructl resize "$FLASH" 1M
	make_lazy_cache "$(dev flash)"
	expect_exit 5 'called .* already' cflructl create "$CACHE" "$(dev flash)" --size 1M
	expect_exit 5 'otherwise in use' cflructl create "${PREFIX}two" "$(dev flash)" --size 1M
	expect_exit 5 'is in use' cflructl remove "$FLASH"

	create_device other '0 8 zero'
	expect_exit 3 'there is no' cflructl remove "${PREFIX}other"
	expect_exit 0 'unsafe ignores flushes' cflructl set "$CACHE" mode=unsafe
}

remove_keeps_what_cannot_be_written()
{
	make_flash
	create_device below "0 32768 linear $(dev flash) 0"
	make_lazy_cache "$(dev below)"
	write_data 10
	reload_device below '0 32768 error'
	expect_exit 6 '10 blocks are only in RAM' cflructl remove "$CACHE"
	expect_exit 6 '10 blocks' cflructl resize "$CACHE" 2M
	expect_eq "$(csv 4 list "$CACHE")" failing

	reload_device below "0 32768 linear $(dev flash) 0"
	cflructl remove "$CACHE"
	expect_data flash

	make_lazy_cache "$(dev below)"
	write_data 10
	reload_device below '0 32768 error'
	cflructl remove "$CACHE" --force
	[[ ! -e $(dev cache) ]]
}

# While the device below is suspended, the write-back cannot end.
remove_can_be_interrupted()
{
	local pid status=0

	make_flash
	make_lazy_cache "$(dev flash)"
	write_data 100
	dm suspend flash
	cflructl remove "$CACHE" &
	pid=$!
	(wait_for has_child $pid) || status=$?
	kill -INT $pid
	dm resume flash
	wait $pid || status=$?
	expect_eq $status 130
	expect_data cache
}

# resize builds its table from the settings that it read before it began to write back.
commands_take_turns()
{
	local resize set

	make_flash
	make_cache "$(dev flash)" mode=unsafe
	hold_cache
	write_data 100
	dm suspend flash
	cflructl resize "$CACHE" 2M &
	resize=$!
	(wait_for has_child $resize) || true
	cflructl set "$CACHE" mode=writeback 2>said &
	set=$!
	(wait_for grep -q 'waiting for another command' said) || true
	dm resume flash
	wait $resize
	wait $set
	expect_stat cache mode writeback
	expect_stat cache capacity 512
	grep 'waiting for another command' said
}

has_new_table()
{
	[[ $(dm table cache --inactive) == *cflru* ]]
}

# A read that is stuck below holds resize up in its suspend.  Meanwhile the module
# is hidden from it, so that it cannot tell whether the suspend left blocks dirty.
resize_stops_at_an_unreadable_status()
{
	local minor reader resize status=0

	make_flash
	make_cache "$(dev flash)"
	dm suspend flash
	dd if="$(dev cache)" of=/dev/null bs=4k skip=1000 count=1 iflag=direct status=none &
	reader=$!
	minor=$(dm info cache --columns --noheadings -o minor)
	(wait_for grep -q '^ *[1-9]' "/sys/block/dm-$minor/inflight") || true
	unshare -m cflructl resize "$CACHE" 2M &
	resize=$!
	(wait_for has_new_table) && nsenter -t $resize -m mount -t tmpfs none /sys/module
	dm resume flash
	wait $reader
	wait $resize || status=$?
	expect_stat cache capacity 256
	expect_eq $status 3
	expect_eq "$(csv 4 list "$CACHE")" active
	expect_failure has_new_table
}

closing_writes_back()
{
	make_flash
	make_cache "$(dev flash)"
	write_data 100
	wait_for stat_is cache writebacks -ge 100
	expect_data flash
}

sizes_and_times_take_units()
{
	make_flash --profile sd pages_per_block=64
	expect_exit 0 'cluster=auto writes back in groups of 256K' \
		cflructl create "$CACHE" "$FLASH" --size 1M max_age=5m
	defer remove_device cache
	expect_stat cache max_age 300
	cflructl set "$CACHE" cluster=4M sequential_cutoff=1M
	expect_eq "$(get_stat cache cluster) $(get_stat cache sequential_cutoff)" '1024 256'
	expect_exit 0 'groups of 256K' cflructl set "$CACHE" cluster=auto
}

a_large_cache_is_told_what_would_fit()
{
	create_device other "0 $((1 << 40)) zero"
	expect_exit 1 'about [0-9.]+[MGT] would fit' \
		cflructl create "$CACHE" "$(dev other)" --size 100%
	expect_exit 1 'about .* MiB\) would fit' cflructl create "$CACHE" "$(dev other)" --size 99%
}

# On a machine that has caches of its own, there is no empty list to see.
an_empty_list_says_so()
{
	[[ -z $(ls "$DEBUGFS") ]] || skip "this machine has devices of its own"
	expect_exit 0 'There are no devices' cflructl list
	expect_eq "$(cflructl list --output csv | wc -l)" 1
}

record_takes_a_name()
{
	make_flash
	make_cache "$(dev flash)"
	expect_exit 0 "recording $(dev cache)" cflructl record "$CACHE" trace --duration 10ms
}

# The partition starts at sector 63, so the disk's sector 79 begins its third block.
record_keeps_a_partitions_blocks_whole()
{
	local pid

	make_scsi_disk
	write_partition_table "$DISK"
	blockdev --rereadpt "$DISK"
	cflructl record "${DISK}1" trace 2>said &
	pid=$!
	(wait_for grep -q recording said) || true
	dd if=/dev/zero of="${DISK}1" bs=4k seek=2 count=1 oflag=direct status=none
	kill -INT $pid
	wait $pid
	expect_eq "$(awk '$7 ~ /^W/ { print $8 }' trace)" 72
}

start_from_a_table()
{
	local uuid

	uuid=$(</proc/sys/kernel/random/uuid)
	make_flash
	mkswap -U "$uuid" "$(dev flash)"
	printf '%s\n' "$CACHE UUID=${uuid^^} 1M read-only" "${PREFIX}off /dev/none 1M noauto" >table
	cflructl start --file table
	defer remove_device cache
	expect_exit 0 'running already' cflructl start --file table
	cflructl resize "$CACHE" 2M
	expect_eq "$(csv 4,6 list "$CACHE")" "read-only,$(dev flash)"
}

stats_with_and_without_debugfs()
{
	local name key value with

	make_flash start=aged endurance=1000
	make_lazy_cache "$(dev flash)" --policy lru
	write_data 100
	dd if=data of="$(dev cache)" bs=8k oflag=direct status=none
	message cache flush
	expect_eq "$(csv 3-5 stats "$CACHE")" 0.5,0,0.5

	for name in "$CACHE" "$FLASH"; do
		with=$(cflructl stats "$name" --output json)
		while read -r key value; do
			[[ $with == *"\"$key\": "* ]] || fail "stats leaves out $key $value"
		done <"$DEBUGFS/$name/stats"
	done

	with=$(cflructl stats "$CACHE" --output json)
	# shellcheck disable=SC2016 # for the inner shell
	expect_eq "$(unshare -m sh -c 'umount /sys/kernel/debug && cflructl stats $0 -o json' \
		"$CACHE")" "$with"

	dd if=/dev/zero of="$(dev cache)" bs=1M count=4 oflag=direct conv=fsync status=none
	expect_exit 0 "^$FLASH .*[0-9]G +[0-9.]+ [a-z]+$" cflructl stats "$FLASH"
}

record_a_trace()
{
	local pid

	make_flash
	make_lazy_cache "$(dev flash)"
	cflructl record "$(dev cache)" trace 2>said &
	pid=$!
	(wait_for grep -q recording said) || true
	dd if=/dev/zero of="$(dev cache)" bs=8k seek=5 count=3 oflag=direct conv=fsync status=none
	kill -INT $pid
	wait $pid
	expect_eq "$(awk '$7 ~ /^W/ { printf "%s+%s ", $8, $10 } $7 ~ /^F/ { printf "F" }' trace)" \
		'80+16 96+16 112+16 F'
	expect_exit 0 '"writebacks": 6,' cflructl sim trace --policy lru --cache 64 --output json
	expect_exit 1 'File exists' cflructl record "$(dev cache)" trace
	[[ -z $(find /sys/kernel/{,debug/}tracing/instances -name "cflructl-$pid" 2>/dev/null) ]]
}

add_case life_of_a_cache
add_case refusals
add_case remove_keeps_what_cannot_be_written
add_case remove_can_be_interrupted
add_case commands_take_turns
add_case resize_stops_at_an_unreadable_status
add_case closing_writes_back
add_case sizes_and_times_take_units
add_case a_large_cache_is_told_what_would_fit
add_case an_empty_list_says_so
add_case record_takes_a_name
add_case record_keeps_a_partitions_blocks_whole
add_case start_from_a_table
add_case stats_with_and_without_debugfs
add_case record_a_trace
run_cases
