#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of qemu/tests/seal.sh.  It leaves each disk sealed, for the host's fsck.

# shellcheck source=selftests/lib-cflructl.sh
. /kselftest/dm-cflru/lib-cflructl.sh
# shellcheck source=qemu/guest/lib-seal.sh
. /in/lib-seal.sh

check_file_system()
{
	case $1 in
	ext4) e2fsck -fn "$2" ;;
	f2fs) fsck.f2fs -f --dry-run "$2" ;;
	btrfs) btrfs check "$2" ;;
	xfs) xfs_repair -n -f "$2" ;;
	esac
}

# sectors_changed DISK: those written and discarded so far.  Requests would count flushes too.
sectors_changed()
{
	awk '{ print $7, $14 }' "/sys/block/${1##*/}/stat"
}

# change_file_system INDEX FIRST CHANGE: the device is sealed as the first one by then.
change_file_system()
{
	mount -t "$2" "$(dev cache)" mnt
	touch mnt/old
	umount mnt
	expect_stat cache journal sealed
	if [[ $3 == uuid ]]; then
		e2fsck -fp "$(dev cache)"
		tune2fs -U "$(uuid_of "$1" "$3")" "$(dev cache)"
	else
		make_file_system "$3" "$(dev cache)" "$(uuid_of "$1" "$3")"
	fi
}

# survives_a_cut INDEX FIRST [CHANGE]
survives_a_cut()
{
	local disks=(/dev/vd?) disk type sectors before

	disk=${disks[$1]}
	type=$(final_type "$2" "${3-}")
	require_module "$type"
	sectors=$(blockdev --getsz "$disk")
	cflructl journal format "$disk" --size 8M
	create_device power "0 $sectors linear $disk 0"
	make_cache "$(dev power)" --size 32M flush_on_close=off
	mkdir mnt
	[[ -z ${3-} ]] || change_file_system "$@"

	seq 20000 >data
	mount -t "$type" "$(dev cache)" mnt
	dd if=data of=mnt/data bs=64k conv=fsync status=none
	sync mnt
	stat_is cache dirty -gt 0
	reload_device power "0 $sectors error"
	umount mnt
	remove_device cache

	before=$(sectors_changed "$disk")
	expect_failure mount -t "$type" "$disk" mnt
	expect_failure mount -t "$type" -o ro "$disk" mnt
	cflructl journal recover "$disk" --output copy
	expect_eq "$(sectors_changed "$disk")" "$before" "the count of changed sectors"

	# btrfs would take the disk and its copy for one device.
	[[ $type != btrfs ]] || btrfs device scan --forget
	disk=$(losetup --find --show copy)
	defer losetup --detach "$disk"
	mount -t "$type" "$disk" mnt
	cmp mnt/data data
	umount mnt
	check_file_system "$type" copy
}

modprobe -a loop f2fs btrfs xfs
for index in "${!SEAL_CASES[@]}"; do
	# shellcheck disable=SC2086 # one or two words
	add_case survives_a_cut "$index" ${SEAL_CASES[index]}
done
run_cases
