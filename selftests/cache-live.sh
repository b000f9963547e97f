#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Changing a cache that is dirty, busy or mounted.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

every_setting_changes_with_blocks_dirty()
{
	local policy setting

	find_policies
	create_stack 1 50
	blkio "$CACHE" write 0 400 1
	for policy in "${POLICIES[@]}" cflru; do
		message cache policy "$policy"
		expect_stat cache policy "$policy"
	done
	for setting in 'write_cost 3' 'max_age 9999' 'cluster 16' 'sequential_cutoff 99' \
		'mode unsafe' 'window auto' 'window 20'; do
		message cache "$setting"
		[[ "$(dm table cache) " == *" $setting "* ]] || fail "the table lacks $setting"
	done
	expect_stat cache window 10
	expect_stat cache dirty 50
	expect_stat cache writebacks 0
	blkio "$CACHE" read 0 400 1

	message cache mode writethrough
	blkio "$DISK" read 0 400 1
}

# nhit admits a block at its third reference, if it still knows of the other two.
only_a_key_of_the_policy_restarts_it()
{
	local setting

	create_stack 1 16 policy nhit threshold 3
	blkio "$CACHE" read 800 8 0 read 800 8 0
	for setting in 'sequential_cutoff 99' 'max_age 9' 'mode writethrough' 'latency on' \
		'flush_on_close on' 'policy nhit'; do
		message cache "$setting"
	done
	blkio "$CACHE" read 800 8 0 read 880 8 0 read 880 8 0
	expect_stat cache resident 1

	message cache write_cost 3
	blkio "$CACHE" read 880 8 0
	expect_stat cache resident 1
}

# Under each policy and mode fio gets some work done.
policies_and_modes_cycle_under_fio()
{
	local i modes=(writeback writethrough unsafe)

	find_policies
	create_stack 2 64
	start_fio "${FIO_VERIFY[@]}" --name=live "--filename=$CACHE" \
		--bssplit=512/30:4k/50:33k/20 --size=1m --loops=1000000 --verify_backlog=64
	for i in "${!POLICIES[@]}"; do
		message cache policy "${POLICIES[i]}"
		message cache mode "${modes[i % 3]}"
		message cache reset_stats
		wait_for stat_is cache read_misses -gt 20
	done
	stop_fio
}

# Twice the size for the device, a quarter and then eight times for the cache.
resize_while_dirty_and_mounted()
{
	create_lower 32
	SECTORS=$((SECTORS / 2))
	create_device cache "$(cache_table 256 mode unsafe)"
	create_ext4 "$CACHE"
	add_files first
	sync
	stat_is cache dirty -gt 0
	reload_device cache "$(cache_table 64 mode unsafe)"
	expect_stat cache capacity 64

	add_files second
	sync
	stat_is cache dirty -gt 0
	SECTORS=$((SECTORS * 2))
	reload_device cache "$(cache_table 2048)"
	resize2fs "$CACHE"
	(($(stat -f -c '%b * %S' mnt) > 24 << 20)) || fail "the file system did not grow"
	add_files third
	check_ext4 "$LOWER" first second third
}

add_case every_setting_changes_with_blocks_dirty
add_case only_a_key_of_the_policy_restarts_it
add_case policies_and_modes_cycle_under_fio
add_case resize_while_dirty_and_mounted
run_cases
