#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of boot-test.sh.  systemd runs it once in each boot, and the
# kernel's command line names the stage.  /dev/vdb stands for the user's card.
set -u -o pipefail
exec 2>&1

# shellcheck source=qemu/lib/check.sh
. /root/check.sh

UUID=0b1c2d3e-0000-4000-8000-00000000cafe

same_device()
{
	echo "$1 is $(realpath "$1"), and $2 is $(realpath "$2")"
	[[ -b $1 && $1 -ef $2 ]]
}

mounted_from()
{
	same_device "$(findmnt -no SOURCE "$1")" "$2"
}

claims_no_file_system()
{
	local links

	links=$(udevadm info -q symlink "$1") && echo "$links" && [[ ! $links =~ by-(uuid|label) ]]
}

eventually()
{
	local deadline=$((SECONDS + 60))

	until "$@" >/dev/null 2>&1 || ((SECONDS > deadline)); do
		sleep 0.5
	done
	"$@"
}

prepare_card()
{
	printf 'label: dos\nlabel-id: 0xc0ffee00\n,64M\n,64M\n,32M\n,32M\n' | sfdisk -q /dev/vdb &&
		udevadm settle &&
		mkfs.ext4 -q -U "$UUID" -L data /dev/vdb1 &&
		mkfs.ext4 -q /dev/vdb2 &&
		mkswap /dev/vdb3 &&
		udevadm trigger --settle /dev/vdb?
}

by_hand()
{
	local link=/dev/disk/by-uuid/$UUID

	check "a table that names nandemu loads the module" \
		dmsetup create auto --table '0 65536 nandemu'
	check "remove waits for udev" cflructl remove auto
	check "the node is gone" test ! -e /dev/mapper/auto
	check "the module unloads" rmmod dm_cflru
	check "a table that names cflru loads the module" \
		dmsetup create auto --table '0 65536 cflru /dev/vdb4 0 64'
	cflructl remove auto && rmmod dm_cflru

	check "create loads the module" cflructl create trial "UUID=$UUID" --size 4M
	check "udev made the node" test -L /dev/mapper/trial
	check "resize works with udev" cflructl resize trial 8M
	udevadm trigger --settle /dev/vdb1
	check "by-uuid leads to a running cache" same_device "$link" /dev/mapper/trial
	check "the bare device does not mount meanwhile" exits 32 busy mount /dev/vdb1 /mnt
	check "the cache is removed" cflructl remove trial
	udevadm settle
	check "by-uuid leads to the device again" same_device "$link" /dev/vdb1
}

configure()
{
	check "the tools package installs" dpkg -i /root/cflructl_*.deb
	check "DKMS has installed the module" exits 0 'dm-cflru.*installed' dkms status
	udevadm control --reload
	check "the card is partitioned" prepare_card
	by_hand

	# In unsafe mode and with no max_age, not even unmounting writes anything back.
	cat >/etc/cflrutab <<-END
		# NAME   DEVICE                 SIZE  OPTIONS
		data     UUID=$UUID             16M   mode=unsafe,max_age=0
		my-logs  PARTUUID=c0ffee00-02   2%
		swap     /dev/vdb3              4M    policy=lru
		typo     /dev/vdb4              4M    polcy=lru
	END
	cat >>/etc/fstab <<-END
		UUID=$UUID /srv/data ext4 defaults 0 2
		/dev/mapper/my-logs /srv/logs ext4 defaults 0 2
		/dev/mapper/swap none swap defaults 0 0
	END
	udevadm trigger --settle /dev/vdb?
	check "a new entry starts without a reboot" \
		eventually systemctl is-active cflru@data cflru@my-logs
}

check_mounts()
{
	check "UUID= in fstab mounts the cache" mounted_from /srv/data /dev/mapper/data
	check "a path in fstab mounts the cache" mounted_from /srv/logs /dev/mapper/my-logs
	check "swap is on its cache" \
		same_device "$(swapon --noheadings --show=NAME)" /dev/mapper/swap
}

write()
{
	check_mounts
	check "blkid finds the cache" same_device "$(blkid -U "$UUID")" /dev/mapper/data
	check "by-label leads to the cache" same_device /dev/disk/by-label/data /dev/mapper/data
	check "the bare device claims neither link" claims_no_file_system /dev/vdb1
	check "it keeps its own links" same_device /dev/disk/by-partuuid/c0ffee00-01 /dev/vdb1
	check "a bad line is in the journal, by number" \
		eventually exits 0 "cflrutab:5: Unknown key 'polcy'" journalctl -b -u cflru@typo

	head -c 4M /dev/urandom | tee /srv/data/file >/srv/logs/file
	sha256sum /srv/{data,logs}/file >/root/sums
	sync
	check "the file is dirty in the cache as the reboot begins" \
		exits 0 '^dirty [0-9]{4}' cat /sys/kernel/debug/dm-cflru/data/stats
}

verify()
{
	local name

	check_mounts
	check "the files came back" sha256sum -c /root/sums
	for name in data my-logs swap; do
		check "the unit removed $name at shutdown" \
			exits 0 "cflru@$name.service: Deactivated successfully" \
			journalctl -b -1 -u "cflru@$name"
	done

	check "the file system unmounts" umount /srv/data
	check "the unit stops" systemctl stop cflru@data
	udevadm trigger --settle /dev/vdb1
	check "by-uuid does not fall back to the bare device" test ! -e "/dev/disk/by-uuid/$UUID"
	check "the bare device is clean" e2fsck -fn /dev/vdb1
	check "the unit starts again" systemctl start cflru@data
	check "mount finds the cache" mount /srv/data
	check "and is on it" mounted_from /srv/data /dev/mapper/data
}

chcpu --enable 1 >/dev/null # the kernel boots on one CPU
stage=$(sed 's/.*stage=\([a-z]*\).*/\1/' /proc/cmdline)
case $stage in
configure) configure ;;
write) write ;;
verify) verify ;;
esac
echo "# end of $stage"
