#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# create, start and check look at the device: they choose defaults by it, and warn
# of what will not work.  qemu/tests/cflructl-stacks.sh has LVM, btrfs and md.

# shellcheck source=selftests/lib-cflructl.sh
. "$(dirname "$0")/lib-cflructl.sh"

# plan DEVICE [ARGUMENT...]
plan()
{
	cflructl create "$CACHE" "$1" --size 1M --dry-run "${@:2}"
}

# expect_all_say PATTERN DEVICE: check does so while the cache runs, too.
expect_all_say()
{
	echo "$CACHE $2 1M" >table
	expect_exit 0 "$1" plan "$2"
	expect_exit 0 "$1" cflructl check table
	defer remove_device cache
	expect_exit 0 "$1" cflructl start --file table
	expect_exit 0 "$1" cflructl check table
}

# writes_through_over MKFS_COMMAND...
writes_through_over()
{
	make_flash
	"$@" "$(dev flash)"
	expect_all_say 'chose mode=writethrough: sync sends no flush' "$(dev flash)"
	expect_stat cache mode writethrough
	cflructl remove "$CACHE"
	expect_exit 0 "run 'cflructl flush $CACHE'" \
		cflructl create "$CACHE" "$(dev flash)" --size 1M --mode writeback
	expect_stat cache mode writeback
}

ext4_needs_no_warning()
{
	make_flash
	mke2fs -q -t ext4 "$(dev flash)"
	expect_silence '^cflructl:|mode' plan "$(dev flash)" cluster=0
}

a_partitioned_disk()
{
	make_flash
	write_partition_table "$(dev flash)"
	expect_all_say 'has a partition table' "$(dev flash)"
}

# booted_with CMDLINE SETTING COMMAND...: runs it as if on a machine with that
# kernel command line, and that line in the configuration of initramfs-tools.
booted_with()
{
	echo "$1" >cmdline
	# shellcheck disable=SC2016 # for the inner shell
	unshare -m sh -ec 'mount --bind cmdline /proc/cmdline; mount -t tmpfs none /etc
		mkdir -p /etc/initramfs-tools/conf.d
		echo "$0" >/etc/initramfs-tools/conf.d/resume; exec "$@"' "${@:2}"
}

swap_and_hibernation()
{
	local uuid check=(cflructl check table)

	uuid=$(</proc/sys/kernel/random/uuid)
	make_flash
	mkswap -U "$uuid" "$(dev flash)"
	echo "$CACHE $(dev flash) 1M" >table
	expect_exit 0 'is the resume device' booted_with "ro resume=$(dev flash)" '' "${check[@]}"
	expect_exit 0 'is the resume device' booted_with ro "RESUME=\"UUID=$uuid\"" "${check[@]}"
	expect_exit 0 'put RESUME=none' booted_with ro '# RESUME=none' "${check[@]}"
	expect_silence 'resume' booted_with ro RESUME=none "${check[@]}"
	expect_silence 'resume' booted_with 'resume=/dev/none' RESUME=/dev/none "${check[@]}"
}

a_stack_on_a_removable_disk()
{
	make_scsi_disk removable=1
	expect_exit 0 'chose cluster=auto: .* card in a reader' plan "$DISK"
	expect_silence 'removable disk' plan "$DISK"
	create_device lower "0 8192 linear $DISK 0"
	create_device upper "0 8192 linear $(dev lower) 0"
	expect_all_say 'cannot see a change of medium' "$(dev upper)"
}

a_stack_on_an_ssd()
{
	make_scsi_disk
	create_device lower "0 8192 linear $DISK 0"
	expect_exit 0 'chose cluster=0: the device is an SSD' plan "$(dev lower)"
	expect_silence 'removable disk' plan "$(dev lower)"
}

# cluster_suits_the_flash CLUSTER SETTING...
cluster_suits_the_flash()
{
	make_flash "${@:2}"
	expect_exit 0 "chose cluster=$1: " plan "$(dev flash)"
	expect_exit 0 "^0 .* cluster $1 " plan "$(dev flash)"
	expect_exit 0 '^0 .* cluster 16 ' plan "$(dev flash)" cluster=16
	expect_silence chose plan "$(dev flash)" cluster=16
}

a_small_device_takes_little_ram()
{
	make_flash
	printf '%s\n' "a $(dev flash) 60%" 'b /dev/none 60%' >table
	cflructl check table
}

add_case writes_through_over mkdosfs
add_case writes_through_over mke2fs -q -t ext2
add_case ext4_needs_no_warning
add_case a_partitioned_disk
add_case swap_and_hibernation
add_case a_stack_on_a_removable_disk
add_case a_stack_on_an_ssd
add_case cluster_suits_the_flash 0 profile=emmc
add_case cluster_suits_the_flash auto profile=sd
add_case cluster_suits_the_flash auto profile=emmc ftl=bast
add_case a_small_device_takes_little_ram
run_cases
