# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of the cflru target share.  Most build this stack:
#
#	$CACHE	the cflru target, "cache"
#	$LOWER	"lower", whose table makes the disk slow, stuck or broken
#	$DISK	a loop device, which returns zeroes after a discard
#
# and use blkio to write stamped sectors and to see where they have got to.

# shellcheck source=selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# shellcheck disable=SC2034 # for the tests
CACHE=$(dev cache)
LOWER=$(dev lower)
: "${SEED:=1}"

# What blkio exits with when a request fails, as opposed to finding wrong data.
readonly IO_ERROR=3

# create_disk loop|brd|nand: sets DISK to a device of at least 2 MiB.  Only nand
# carries out write-zeroes itself; loop, over tmpfs, offers it and then refuses.
create_disk()
{
	case $1 in
	loop) create_loop DISK 2 ;;
	brd) create_brd 2; DISK=/dev/ram0 ;;
	nand) create_nand flash 32 timing off; DISK=$(dev flash) ;;
	esac
}

# create_scsi_disk [SCSI_DEBUG_PARAMETER...]: sets DISK, and SECTORS to its size.
create_scsi_disk()
{
	local disks=/sys/bus/pseudo/drivers/scsi_debug/adapter0/host\*/target\*/\*/block/\*

	[[ ! -e /sys/module/scsi_debug ]] || skip "scsi_debug is in use"
	require_module sd_mod
	require_module scsi_debug dev_size_mb=4 delay=0 "$@"
	defer wait_for rmmod scsi_debug
	wait_for compgen -G "$disks/queue"
	DISK=/dev/$(basename "$(compgen -G "$disks")")
	wait_for blockdev --getsz "$DISK"
	SECTORS=$(blockdev --getsz "$DISK")
}

# sysfs_of DEVICE: its directory.
sysfs_of()
{
	echo "/sys/dev/block/$(stat -Lc %Hr:%Lr "$1")"
}

# queue_limit DEVICE NAME
queue_limit()
{
	cat "$(sysfs_of "$1")/queue/$2"
}

disk_flushes()
{
	awk '{ print $16 }' "/sys/class/block/${DISK##*/}/stat"
}

# create_lower MEBIBYTES
create_lower()
{
	create_loop DISK "$1"
	SECTORS=$(($1 * 2048))
	create_device lower "0 $SECTORS linear $DISK 0"
}

# cache_table CACHE_BLOCKS [KEY VALUE...]: no block ages unless a test asks.
cache_table()
{
	echo "0 $SECTORS cflru $LOWER 0 $1 $(($# + 1)) max_age 0 ${*:2}"
}

# create_stack MEBIBYTES CACHE_BLOCKS [KEY VALUE...]
create_stack()
{
	create_lower "$1"
	create_device cache "$(cache_table "${@:2}")"
}

# set_lower TARGET [ARGUMENT...]
set_lower()
{
	require_target "$1"
	reload_device lower "0 $SECTORS $*"
}

# require_target NAME: loads the driver of a device-mapper target.
require_target()
{
	[[ $1 == linear || $1 == error || -e /sys/module/dm_$1 ]] || require_module "dm-$1"
}

# Makes the disk sound and fast again, and lets go of what hold_io held.
restore_lower()
{
	set_lower linear "$DISK" 0
}

# Fails writes, discards and flushes.  Reads go on.
fail_writes()
{
	set_lower flakey "$DISK" 0 0 1 1 error_writes
}

# break_sectors FIRST COUNT: only requests for these fail.  Flushes go on.
break_sectors()
{
	local end=$(($1 + $2))

	reload_device lower "0 $1 linear $DISK 0
		$1 $2 error
		$end $((SECTORS - end)) linear $DISK $end"
}

# hold_io reads|writes|flushes: they wait above the disk until restore_lower.
# Discards count as writes.
hold_io()
{
	local class classes=()

	for class in reads writes flushes; do
		classes+=("$DISK" 0 "$([[ $class == "$1" ]] && echo 3600000 || echo 0)")
	done
	set_lower delay "${classes[@]}"
	defer restore_lower
}

# held_is COUNT: whether so many bios are being held.
held_is()
{
	dm status lower | awk -v count="$1" '
		$3 == "delay" { held += $4 + $5 + $6 }
		END { exit held != count }'
}

# in_flight_is READS WRITES: whether the cache has taken on so many requests, and
# not completed them.  Device-mapper counts one once the target's map() has returned.
in_flight_is()
{
	local reads writes

	read -r reads writes <"$(sysfs_of "$CACHE")/inflight"
	((reads == $1 && writes == $2))
}

# Whether a flush, a discard or a drain has come to the point where it waits.
a_worker_waits()
{
	grep -qsE 'cflru_(sweep|range_clear|flush_device)' /proc/[0-9]*/stack
}

# background COMMAND...: starts a program, whose id is then in $!.
background()
{
	"$@" &
	defer end_job $!
}

end_job()
{
	kill "$1" 2>/dev/null || true
}

# expect_waiting PID: the job, which the cache has left to a worker, waits there.
expect_waiting()
{
	wait_for a_worker_waits
	kill -0 "$1" || fail "a request completed that should have waited"
}

has_ended()
{
	! kill -0 "$1" 2>/dev/null
}

# expect_success PID: the job ends by itself, and well.
expect_success()
{
	wait_for has_ended "$1"
	wait "$1"
}

# How many device-mapper events the cache has raised.
event_number()
{
	dm info cache --columns --noheadings --options events
}

# has_event_after NUMBER
has_event_after()
{
	(($(event_number) > $1))
}

# expect_io_error DEVICE REQUEST...
expect_io_error()
{
	local status=0

	blkio "$@" || status=$?
	expect_eq "$status" "$IO_ERROR" "the status of 'blkio $*'"
}

# Sets POLICIES to all that the module has.  The tool is built from the same table.
find_policies()
{
	mapfile -t POLICIES < <(cflructl sim --list-policies)
	[[ " ${POLICIES[*]} " == *' lru '* ]] || fail "found no list of policies"
}

# Random writes of 512 B to 130 KiB at any sector, read back and checked.
FIO_VERIFY=(--direct=1 --ioengine=libaio --iodepth=32 --thread --rw=randwrite
	    --bssplit=512/25:3584/15:4k/30:33k/25:130k/5 "--randseed=$SEED"
	    --verify=crc32c --verify_fatal=1 --verify_state_save=0)

# fio_verify OPTION...
fio_verify()
{
	fio "${FIO_VERIFY[@]}" "$@"
}

# start_fio OPTION...: in the background, until stop_fio.
start_fio()
{
	background fio --output=fio.log "$@"
	FIO=$!
}

# Fails unless fio was still running, and had met no error.
stop_fio()
{
	kill "$FIO" || fail "fio has ended: $(<fio.log)"
	wait "$FIO" || true
	if ! grep -q 'err= 0' fio.log || grep -q 'err= *[1-9]' fio.log; then
		fail "fio has failed: $(<fio.log)"
	fi
}

# mount_ext4 DEVICE: at ./mnt.
mount_ext4()
{
	mkdir -p mnt
	mount -t ext4 "$1" mnt
	defer unmount_if_mounted "$PWD/mnt"
}

# unmount_if_mounted DIRECTORY
unmount_if_mounted()
{
	[[ $(</proc/mounts) != *" $1 "* ]] || umount "$1"
}

# create_ext4 DEVICE: makes and mounts it.
create_ext4()
{
	require_module ext4
	mke2fs -q -t ext4 -E lazy_itable_init=0 "$1"
	mount_ext4 "$1"
}

# add_files NAME: copies a tree of large and small files to mnt/NAME.
add_files()
{
	local i

	if [[ ! -d tree ]]; then
		mkdir -p tree/small
		head -c "$(scaled 1500000)" /dev/urandom >tree/large
		for ((i = 0; i < $(scaled 40); i++)); do
			printf "%$((i * 297))d" "$i" >"tree/small/$i"
		done
	fi
	cp -r tree "mnt/$1"
}

# check_ext4 DEVICE NAME...: removes the cache, and checks what it left on DEVICE.
check_ext4()
{
	local name

	unmount_if_mounted "$PWD/mnt"
	remove_device cache
	e2fsck -fn "$1"
	mount_ext4 "$1"
	for name in "${@:2}"; do
		diff -r tree "mnt/$name"
	done
}

# set_knob FILE VALUE: until the case ends.  FILE may list choices, as in "[a] b".
set_knob()
{
	defer write_knob "$1" "$(sed 's/.*\[\(.*\)\].*/\1/' "$1")"
	write_knob "$1" "$2"
}

write_knob()
{
	echo "$2" >"$1"
}

# Makes "echo freeze >/sys/power/state" go through the motions of sleep, and return.
prepare_sleep()
{
	[[ -e /sys/power/pm_test ]] || skip "the kernel has no CONFIG_PM_DEBUG"
	set_knob /sys/power/pm_test freezer
	set_knob /sys/power/sync_on_suspend 0
	set_knob /sys/module/suspend/parameters/pm_test_delay 0
}

# trace_events SYSTEM[/EVENT]: sets TRACE to a private trace of them.
trace_events()
{
	TRACE=/sys/kernel/tracing/instances/${PREFIX}trace
	[[ -d /sys/kernel/tracing/instances ]] || mount -t tracefs none /sys/kernel/tracing
	mkdir "$TRACE"
	defer rmdir "$TRACE"
	echo 1 >"$TRACE/events/$1/enable"
}
