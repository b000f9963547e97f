#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of qemu/tests/cflructl-hotplug.sh.  systemd must be process 1,
# so it runs in a PID namespace, and the cases run there beside it.

# shellcheck source=selftests/lib-cflructl.sh
. /kselftest/dm-cflru/lib-cflructl.sh

UUID=0b1c2d3e-0000-4000-8000-00000000cafe

boot_systemd()
{
	cp -r root/etc root/usr/ /
	ln -s udevadm /usr/bin/systemd-udevd
	echo "${UUID//-/}" >/etc/machine-id
	printf '[Unit]\nDefaultDependencies=no\n' >/etc/systemd/system/default.target
	printf '%s\n' "disk UUID=$UUID 1M max_age=0" 'first PARTUUID=00000001-01 1M' \
		'second PARTUUID=00000002-01 1M' >/etc/cflrutab
	mount -t tmpfs none /run
	mkfifo status
	unset DM_DISABLE_UDEV
	# shellcheck disable=SC2016 # for the inner shell
	unshare -fpm --mount-proc bash -c '{ bash "$0" cases; echo $? >status; } &
		exec systemd --log-target=kmsg --show-status=no' "$0" &
	exit "$(<status)"
}

# It goes on running for the cases that follow.
start_udev()
{
	[[ ! -e /run/udev/control ]] || return 0
	wait_for systemctl --quiet is-active default.target 2>/dev/null
	systemd-udevd --daemon --resolve-names=never &>/dev/null
	wait_for udevadm control --ping
	# As 60-block.rules does, but more often.
	echo 200 >/sys/module/block/parameters/events_dfl_poll_msecs
}

# monitor COMMAND...: the host grows /dev/vda to show that it has been carried out.
monitor()
{
	local size=$(($(</sys/block/vda/size) + 2048))

	printf 'monitor %s\n' "$*" "block_resize marker $((size / 2048))M" >&"$HOST"
	wait_for grep -qx $size /sys/block/vda/size
}

# insert_card FILE: the kernel locks the reader while it is open, so this takes force.
insert_card()
{
	monitor eject -f reader
	monitor change reader "$1" raw
}

# runs NAME: its unit is done, and its device is sound.
runs()
{
	[[ $(csv 4 list "$1" 2>&1) == active && $(systemctl is-active "cflru@$1") == active ]]
}

is_removed()
{
	! dmsetup info "$1" &>/dev/null && [[ ! -L /dev/mapper/$1 ]]
}

# Nothing polls the reader yet, so only start can notice the other card.
start_finds_a_swap_without_udev()
{
	require_module sd_mod
	require_module virtio_scsi
	wait_for test -e /sys/block/sda/sda1
	echo "$CACHE /dev/sda1 1M" >table
	cflructl start --file table
	defer remove_device cache
	expect_eq "$(csv 3 list "$CACHE")" $((2 << 20))
	insert_card second
	expect_exit 0 'has lost its device' cflructl start --file table
	expect_eq "$(csv 3,4 list "$CACHE")" $((1 << 20)),active
}

plug_in()
{
	start_udev
	make_scsi_disk
	defer systemctl stop cflru@disk
	udevadm settle
	mke2fs -q -t ext4 -U "$UUID" "$DISK"
	udevadm trigger "$DISK"
	wait_for runs disk
}

a_disk_that_comes_back()
{
	plug_in
	unplug_scsi_disk
	wait_for is_removed disk
	replug_scsi_disk
	wait_for runs disk
	wait_for test "/dev/disk/by-uuid/$UUID" -ef /dev/mapper/disk

	unplug_scsi_disk
	wait_for is_removed disk
	systemctl stop cflru@disk
	expect_eq "$(systemctl show --value --property Result cflru@disk)" success
}

a_mounted_cache_goes_once_it_is_unmounted()
{
	plug_in
	mkdir mnt
	mount -r /dev/mapper/disk mnt
	unplug_scsi_disk
	wait_for eval 'dmsetup info disk | grep -q DEFERRED'
	umount mnt
	wait_for is_removed disk
}

another_card()
{
	start_udev
	require_module sd_mod
	require_module virtio_scsi
	insert_card first
	wait_for runs first
	insert_card second
	wait_for runs second
	wait_for is_removed first
	monitor eject -f reader
	wait_for is_removed second
	insert_card first
	wait_for runs first
	systemctl stop cflru@first
	is_removed first
}

[[ ${1-} == cases ]] || boot_systemd
exec {HOST}>&1
add_case start_finds_a_swap_without_udev
add_case a_disk_that_comes_back
add_case a_mounted_cache_goes_once_it_is_unmounted
add_case another_card
run_cases
