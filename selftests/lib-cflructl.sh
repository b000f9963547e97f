# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of cflructl share.

# shellcheck source=selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

CACHE=${PREFIX}cache
FLASH=${PREFIX}flash

# expect_exit STATUS PATTERN COMMAND...
expect_exit()
{
	local output status=0

	output=$("${@:3}" 2>&1) || status=$?
	echo "$output"
	expect_eq "$status" "$1" "the exit status of '${*:3}'"
	grep -qE -e "$2" <<<"$output" || fail "'${*:3}' did not say '$2'"
}

# make_flash [ARGUMENT...]
# shellcheck disable=SC2120 # not every test passes any
make_flash()
{
	cflructl nand create "$FLASH" --size 16M timing=off "$@"
	defer remove_device flash
}

# expect_silence PATTERN COMMAND...: it succeeds, and does not say that.
expect_silence()
{
	local output

	output=$("${@:2}" 2>&1) || fail "'${*:2}' failed: $output"
	! grep -E -e "$1" <<<"$output" || fail "'${*:2}' said '$1'"
}

# make_cache DEVICE [ARGUMENT...]
make_cache()
{
	cflructl create "$CACHE" "$1" --size 1M max_age=0 "${@:2}"
	defer remove_device cache
}

# hold_cache: keeps it open until release_cache, so that flush_on_close does not act.
hold_cache()
{
	[[ -z ${HELD-} ]] || return 0
	exec {HELD}<"$(dev cache)"
	defer release_cache
}

release_cache()
{
	[[ -z ${HELD-} ]] || exec {HELD}<&-
	HELD=
}

# write_data BLOCKS: with no flush.  After a short block, dd would send one.
write_data()
{
	head -c $(($1 * 4096)) /dev/urandom >data
	dd if=data of="$(dev cache)" bs=8k oflag=direct status=none
}

# expect_data NAME
expect_data()
{
	dd if="$(dev "$1")" bs="$(stat -c %s data)" count=1 iflag=direct status=none | cmp - data
}

# csv COLUMNS COMMAND...: those of its last row.
csv()
{
	cflructl "${@:2}" --output csv | tail -n 1 | cut -d , -f "$1"
}

# write_partition_table DEVICE: one partition, of 2 MiB from sector 63.
write_partition_table()
{
	{
		head -c 446 /dev/zero
		printf '\0\0\0\0\x83\0\0\0\x3f\0\0\0\0\x10\0\0'
		head -c 48 /dev/zero
		printf '\x55\xaa'
	} | dd of="$1" conv=fsync status=none
}

# has_child PID
has_child()
{
	grep -qs "^PPid:[[:space:]]*$1\$" /proc/[0-9]*/status
}

# make_scsi_disk [PARAMETER...]: sets DISK to a disk of scsi_debug.
# shellcheck disable=SC2120 # not every test passes any
make_scsi_disk()
{
	[[ ! -e /sys/module/scsi_debug ]] || skip "scsi_debug is in use"
	require_module sd_mod
	require_module scsi_debug dev_size_mb=8 delay=0 "$@"
	defer wait_for rmmod scsi_debug
	wait_for find_scsi_disk
}

# The node comes a moment before the disk is in /sys/dev and can be opened.
find_scsi_disk()
{
	local found=(/sys/bus/pseudo/drivers/scsi_debug/adapter0/host*/target*/*/block/*)

	DISK=/dev/${found[0]##*/}
	[[ -e ${found[0]}/queue ]] && blockdev --getsz "$DISK" >/dev/null
}

unplug_scsi_disk()
{
	echo 1 >"/sys/block/${DISK##*/}/device/delete"
}

# The disk comes back with its data.  It has another number while a cache holds the old one.
replug_scsi_disk()
{
	echo '- - -' | tee /sys/bus/pseudo/drivers/scsi_debug/adapter0/host*/scsi_host/*/scan
	wait_for find_scsi_disk
}
