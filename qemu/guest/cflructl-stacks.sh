#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of qemu/tests/cflructl-stacks.sh.

# shellcheck source=selftests/lib-cflructl.sh
. /kselftest/dm-cflru/lib-cflructl.sh

# cache_and_expect NAME DEVICE PATTERN: what create says is left in the file "said".
cache_and_expect()
{
	defer remove_device "$1"
	expect_exit 0 "$3" cflructl create "$PREFIX$1" "$2" --size 1M >said
}

lvm_sees_one_volume_with_the_filter()
{
	local disk

	create_loop disk 32
	lvm pvcreate "$disk"
	cache_and_expect cache "$disk" 'is an LVM physical volume'
	[[ $(lvm pvs 2>&1) == *'Not using device'* ]] || fail "LVM needs no filter"

	lvm pvs --config "devices { $(grep -o 'global_filter = .*]' said) }" \
		--noheadings -o pv_name &>volumes
	expect_eq "$(xargs <volumes)" "$(dev cache)"
}

btrfs_mounts_its_caches_with_the_option()
{
	local one two options

	require_module btrfs
	create_loop one 128
	create_loop two 128
	mkfs.btrfs -q -K "$one"
	expect_silence btrfs cflructl create "$CACHE" "$one" --size 1M --dry-run
	mkfs.btrfs -q -K -f -d raid1 -m raid1 "$one" "$two"
	cache_and_expect one "$one" 'one of several btrfs devices'
	options=$(grep -o 'device=[^,]*' said)
	cache_and_expect two "$two" 'one of several btrfs devices'
	options+=,$(grep -o 'device=[^,]*' said)

	btrfs device scan "$one" "$two"
	mkdir mnt
	expect_failure mount -t btrfs "$(dev one)" mnt
	mount -t btrfs -o "$options" "$(dev one)" mnt
	umount mnt
}

md_assembles_its_caches_with_the_line()
{
	local one two

	require_module raid1
	export MDADM_NO_UDEV=1
	create_loop one 8
	create_loop two 8
	mdadm --create /dev/md0 --metadata 1.2 --level 1 --raid-devices 2 --assume-clean --run \
		"$one" "$two"
	mdadm --stop /dev/md0
	cache_and_expect one "$one" 'member of an md array'
	cache_and_expect two "$two" 'member of an md array'

	grep -o "DEVICE [^']*" said >mdadm.conf
	mdadm --examine --scan --config mdadm.conf >arrays
	cat arrays >>mdadm.conf
	mdadm --assemble --scan --config mdadm.conf
	defer mdadm --stop --scan
	expect_eq "$(cat /sys/block/md*/slaves/*/dm/name | sort | xargs)" \
		"${PREFIX}one ${PREFIX}two"
}

an_sd_card_is_clustered()
{
	require_module sdhci-pci
	require_module mmc_block
	wait_for test -e /sys/block/mmcblk0/queue
	cache_and_expect cache /dev/mmcblk0 'chose cluster=auto: the device is an SD card'
}

add_case lvm_sees_one_volume_with_the_filter
add_case btrfs_mounts_its_caches_with_the_option
add_case md_assembles_its_caches_with_the_line
add_case an_sd_card_is_clustered
run_cases
