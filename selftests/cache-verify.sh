#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Data comes back as it was written, through the cache and from the bare device.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# fio_in_turn OPTION PATH...: two jobs on each path, one path at a time.  The
# 1 MiB requests have their own, or fio would fill 32 MiB of buffers for each.
fio_in_turn()
{
	local path jobs=() small large

	small=$((256 + $(scaled 768)))k large=$(scaled 2)m
	for path in "${@:2}"; do
		jobs+=("--name=${path##*/}" "--filename=$path" "--size=$small" --stonewall
		       "--name=${path##*/}" "--filename=$path" "--size=$large"
		       --offset=1025k --bssplit=1m/100 --iodepth=2)
	done
	fio_verify "$1" "${jobs[@]}"
}

# One fio serves all, since it takes long to start.
fio_on_every_policy()
{
	local i caches=() disks=()

	find_policies
	# On a slow kernel it is left to cache-live to run the others under fio.
	((SLOWDOWN == 1)) || POLICIES=(lru cflru dch-cflru frugal)
	create_brd 4 ${#POLICIES[@]}
	for i in "${!POLICIES[@]}"; do
		create_cache "${POLICIES[i]}" "/dev/ram$i" 48 policy "${POLICIES[i]}"
		caches+=("$(dev "${POLICIES[i]}")")
		disks+=("/dev/ram$i")
	done
	fio_in_turn --do_verify=1 "${caches[@]}"
	for i in "${POLICIES[@]}"; do
		stat_is "$i" writebacks -gt 48
		remove_device "$i"
	done
	fio_in_turn --verify_only "${disks[@]}"
}

ext4_over_nand()
{
	create_nand flash 32 timing off
	create_cache cache "$(dev flash)" 128
	create_ext4 "$CACHE"
	add_files first
	add_files deleted
	sync
	rm -r mnt/deleted
	fstrim mnt
	add_files second
	check_ext4 "$(dev flash)" first second
}

# create_crypt NAME DEVICE
create_crypt()
{
	require_target crypt
	create_device "$1" "0 $SECTORS crypt aes-xts-plain64 $(printf %02x {1..32}) 0 $2 0"
}

dm_crypt_above_and_below()
{
	local job

	job=(--name=crypt "--filename=$(dev above)" "--size=$(scaled 3)m")
	create_lower 4
	create_crypt below "$LOWER"
	create_cache cache "$(dev below)" 32
	create_crypt above "$CACHE"
	fio_verify "${job[@]}"

	remove_device above
	remove_device cache
	create_crypt above "$(dev below)"
	fio_verify "${job[@]}" --verify_only
}

add_case fio_on_every_policy
add_case ext4_over_nand
add_case dm_crypt_above_and_below
run_cases
