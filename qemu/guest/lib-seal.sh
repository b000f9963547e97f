# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the two halves of qemu/tests/seal.sh share.

# One for each disk: its file system, and what is then done on the cached device,
# which is to make another one or to change the UUID.
# shellcheck disable=SC2034 # for the scripts
SEAL_CASES=(ext4 f2fs btrfs xfs 'ext4 uuid' 'xfs ext4' 'ext4 f2fs' 'f2fs btrfs' 'btrfs xfs')

# final_type FIRST CHANGE
final_type()
{
	if [[ ${2:-uuid} == uuid ]]; then
		echo "$1"
	else
		echo "$2"
	fi
}

# uuid_of INDEX first|CHANGE
uuid_of()
{
	printf '5ea1ed00-0000-4000-8000-%06d%06d\n' "$1" "$([[ $2 == first ]] && echo 1 || echo 2)"
}

# make_file_system TYPE DEVICE UUID: the variables let mkfs.xfs go below 300 MB.
make_file_system()
{
	case $1 in
	ext4) mkfs.ext4 -q -F -b 4096 -g 4096 -U "$3" "$2" ;;
	f2fs) mkfs.f2fs -q -f -U "$3" "$2" ;;
	btrfs) mkfs.btrfs -q -f --mixed -U "$3" "$2" ;;
	xfs) TEST_DIR=1 TEST_DEV=1 QA_CHECK_FS=1 mkfs.xfs -q -f -m "uuid=$3" "$2" ;;
	esac
}
