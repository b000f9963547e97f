# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The image of a Raspberry Pi's card: a FAT boot partition, and ext4 to the card's end.  The
# host stands in for the firmware, and takes the initramfs from the first.

# shellcheck source=qemu/lib/debian.sh
. "$ROOT/qemu/lib/debian.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

# shellcheck disable=SC2034 # for the scripts
readonly DISK_ID=c0ffee00 ROOT_UUID=0b1c2d3e-0000-4000-8000-00000000b00f

# Where the partitions begin, and the card's size, in MiB.
readonly BOOT_START=4 ROOT_START=132 CARD_SIZE=2048

# script PATH: an executable in the tree, from the standard input.
script()
{
	{ echo '#!/bin/sh'; cat; } | install -D /dev/stdin "$1"
}

add_board_files()
{
	cat >"$TREE/etc/fstab" <<-END
		PARTUUID=$DISK_ID-01 /boot/firmware vfat defaults 0 0
		PARTUUID=$DISK_ID-02 / ext4 defaults,noatime 0 1
	END
	mkdir "$TREE/boot/firmware"
	echo auto_initramfs=1 >"$TREE/boot/firmware/config.txt"
	script "$TREE/etc/initramfs/post-update.d/firmware" <<-'END'
		dmsetup status root >/run/status-in-copy 2>&1
		cp "$2" "/boot/firmware/initramfs-${1%.*}"
	END

	# With its driver on the blacklist, the card appears only when this loads it.
	script "$TREE/etc/initramfs-tools/scripts/init-premount/late-card" <<-'END'
		case "$1:$(cat /proc/cmdline)" in
		:*blacklist=sdhci_pci*) (sleep 8; MODPROBE_OPTIONS= modprobe sdhci_pci) & ;;
		esac
	END
}

add_board_load()
{
	build_helper feed
	install -D -t "$TREE/in" "$SCRATCH/feed" "$ROOT/qemu/bench/guest/lib-programs.sh" \
		"$ROOT/qemu/guest/root-load.sh"
	install -D -t "$TREE/kselftest/dm-cflru" "$ROOT/selftests/lib.sh"
}

# A newer kernel, with no headers for DKMS.  It notes the mode in which it was installed.
add_kernel_package()
{
	local package=$SCRATCH/kernel release

	release=$(copy_kernel 6.12 "$package")
	script "$package/DEBIAN/postinst" <<-END
		set -e
		dmsetup status root >/run/status-in-dpkg
		run-parts --exit-on-error --arg=$release /etc/kernel/postinst.d
	END
	depmod -b "$package/usr" "$release"
	printf '%s\n' 'Package: new-kernel' 'Version: 1' 'Architecture: all' \
		'Maintainer: dm-cflru' 'Description: a kernel' >"$package/DEBIAN/control"
	dpkg-deb -Znone --build "$package" "$TREE/root/new-kernel.deb" >/dev/null
}

# make_card IMAGE: ext4's own journal has the size that a large card gives it.
make_card()
{
	make_tree "$ROOT/qemu/guest/root.sh"
	add_board_files
	add_board_load
	add_kernel_package
	make_first_initramfs sdhci_pci mmc_block
	sed -i 's/^MODULES=.*/MODULES=dep/; /^FSTYPE=/d' "$TREE/etc/initramfs-tools/conf.d/test"
	: >"$TREE/etc/initramfs-tools/modules"

	truncate -s "${CARD_SIZE}M" "$1"
	sfdisk -q "$1" <<-END
		label: dos
		label-id: 0x$DISK_ID
		${BOOT_START}MiB,$((ROOT_START - BOOT_START))MiB,c
		${ROOT_START}MiB,
	END
	mkfs.vfat -F 16 --offset $((BOOT_START * 2048)) "$1" $(((ROOT_START - BOOT_START) * 1024)) \
		>/dev/null 2>&1
	mcopy -i "$1@@${BOOT_START}M" "$TREE"/boot/firmware/* ::
	rm "$TREE"/boot/firmware/*
	mke2fs -q -F -t ext4 -b 4096 -U "$ROOT_UUID" -J size=64 -d "$TREE" \
		-E "offset=$((ROOT_START << 20)),nodiscard,assume_storage_prezeroed=1" \
		"$1" "$((CARD_SIZE - ROOT_START))M"
}

# read_initramfs IMAGE KERNEL FILE
read_initramfs()
{
	mcopy -n -i "$1@@${BOOT_START}M" "::initramfs-$2" "$3"
}

# read_root IMAGE FILE
read_root()
{
	dd if="$1" of="$2" bs=1M skip="$ROOT_START" conv=sparse status=none
}
