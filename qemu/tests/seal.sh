#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/seal.sh
#
# Cuts the power below a journalled cache, for each file system that may have one.
# mount and every fsck must refuse the sealed disk and leave it as it is, and
# recovery must bring back what was synced.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

# Installed, these packages would rebuild the host's initramfs.  It gets only their libraries.
need guest liblzo2-2 liblz4-1 libinih1 liburcu8
tools=$(cached seal-tools unpack f2fs-tools btrfs-progs xfsprogs)
PATH=$PATH:$tools/sbin:$tools/usr/sbin:$tools/bin:$tools/usr/bin

# shellcheck source=qemu/guest/lib-seal.sh
. "$ROOT/qemu/guest/lib-seal.sh"

repair()
{
	case $1 in
	ext4) e2fsck -fy "$2" ;;
	f2fs) fsck.f2fs -f -y "$2" ;;
	btrfs) btrfs check --repair --force "$2" ;;
	xfs) xfs_repair -f "$2" || xfs_repair -f -L "$2" ;;
	esac
}

# is_left_alone TYPE IMAGE
is_left_alone()
{
	cp "$2" before && ! repair "$1" "$2" </dev/null && cmp "$2" before
}

is_sealed()
{
	exits 0 '"state": "sealed"' "$ROOT/userspace/cflructl" journal info "$1" --output json
}

make_scratch
cd "$SCRATCH"
disks=()
for index in "${!SEAL_CASES[@]}"; do
	read -r first _ <<<"${SEAL_CASES[index]}"
	truncate -s 64M "disk$index"
	make_file_system "$first" "disk$index" "$(uuid_of "$index" first)" >&2
	truncate -s 72M "disk$index"
	disks+=(--disk "disk$index")
done

check "mount refuses each sealed disk, and its recovered copy is whole" \
	"$ROOT/qemu/run.sh" --selftests --timeout 600 "${disks[@]}" --module 'f2fs btrfs xfs' \
	--program 'mkfs.f2fs fsck.f2fs mkfs.btrfs btrfs mkfs.xfs xfs_repair tune2fs' \
	--file "$ROOT/qemu/guest/lib-seal.sh" "$ROOT/qemu/guest/seal.sh"

for index in "${!SEAL_CASES[@]}"; do
	read -r first change <<<"${SEAL_CASES[index]}"
	type=$(final_type "$first" "$change")
	name=$first${change:+, then $change}
	check "$name: the disk is sealed" is_sealed "disk$index"
	check "$name: fsck refuses it, and changes nothing" is_left_alone "$type" "disk$index"
	check "$name: blkid finds its UUID" prints "$(uuid_of "$index" "${change:-first}")" \
		blkid -p -o value -s UUID "disk$index"
done
finish
