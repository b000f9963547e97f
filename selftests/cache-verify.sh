#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Data comes back as it was written, through the cache and from the bare device.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# fio_on_all OPTION PATH...: one job takes the paths in turn, since a job is slow to start.
fio_on_all()
{
	local IFS=: paths

	paths=${*:2}
	fio_verify "$1" --name=all "--filename=$paths" "--size=$((($# - 1) * 512))k"
}

# The policy only picks victims, so a load of a few times the cache is enough for each.
fio_on_every_policy()
{
	local i caches=() disks=()

	find_policies
	create_brd 1 ${#POLICIES[@]}
	for i in "${!POLICIES[@]}"; do
		create_device "${POLICIES[i]}" \
			"0 2048 cflru /dev/ram$i 0 32 2 policy ${POLICIES[i]}"
		caches+=("$(dev "${POLICIES[i]}")")
		disks+=("/dev/ram$i")
	done
	fio_on_all --do_verify=1 "${caches[@]}"
	for i in "${POLICIES[@]}"; do
		stat_is "$i" writebacks -gt 32
		remove_device "$i"
	done
	fio_on_all --verify_only "${disks[@]}"
}

# fio_with_large_requests POLICY: of 1 MiB, at an odd place, beside small ones.
fio_with_large_requests()
{
	local jobs=(--name=small "--size=$((256 + $(scaled 768)))k" --name=large
		    "--size=$(scaled 2)m" --offset=1025k --bssplit=1m/100 --iodepth=2)

	create_brd 4
	create_cache cache /dev/ram0 48 policy "$1"
	fio_verify "--filename=$CACHE" "${jobs[@]}"
	remove_device cache
	fio_verify --filename=/dev/ram0 --verify_only "${jobs[@]}"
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
add_case fio_with_large_requests frugal
add_case ext4_over_nand
add_case dm_crypt_above_and_below
run_cases
