# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The subjects of the speed benchmark, and how fio is run against one.

# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh

# slice NAME DEVICE MEBIBYTES
slice()
{
	create_device "$1" "0 $(($3 * 2048)) linear $2 0"
}

stop_bcache()
{
	local sets=(/sys/fs/bcache/*-*)

	echo 0 >/sys/block/bcache0/bcache/writeback_running
	echo 1 >/sys/block/bcache0/bcache/stop
	echo 1 >"${sets[0]}/stop"
	wait_for test ! -e /sys/block/bcache0 -a ! -e "${sets[0]}"
	sleep 1
}

# create_bcache ORIGIN CACHE
create_bcache()
{
	require_module bcache
	make-bcache --wipe-bcache --writeback --bucket 32k --block 4k -C "$2" -B "$1" >/dev/null
	echo "$2" >/sys/fs/bcache/register
	echo "$1" >/sys/fs/bcache/register
	wait_for test -e /dev/bcache0
	defer stop_bcache
	echo 0 | tee /sys/block/bcache0/bcache/{sequential_cutoff,cache/congested_*_us} >/dev/null
}

# create_subject SUBJECT ORIGIN CACHE_MEBIBYTES: sets DEVICE.  A subject is a
# peer's name, or a policy with keys as in frugal:cluster=auto.  A peer keeps
# its cache on /dev/ram1, which must be of that size, and dm-cache its metadata
# on /dev/ram2.
create_subject()
{
	local whole keys

	whole="0 $(blockdev --getsz "$2")"
	DEVICE=$(dev subject)
	case $1 in
	bare) DEVICE=$2 ;;
	dm-zero) create_device subject "$whole zero" ;;
	dm-linear) create_device subject "$whole linear $2 0" ;;
	dm-writecache) create_device subject "$whole writecache s $2 /dev/ram1 4096 0" ;;
	dm-cache)
		create_device subject "$whole cache /dev/ram2 /dev/ram1 $2 64 1 writeback smq 0"
		message subject migration_threshold 65536
		;;
	bcache)
		create_bcache "$2" /dev/ram1
		DEVICE=/dev/bcache0
		;;
	*)
		IFS=':=' read -ra keys <<<"$1"
		create_cache subject "$2" $(($3 * 256)) policy "${keys[@]}"
		;;
	esac
}

# run_fio OPTION...: against DEVICE.  Prints for each job "NAME KIB MILLISECONDS
# P99 P99.9 LONGEST", reads and writes together, the last three in microseconds.
run_fio()
{
	fio --minimal --max-jobs=32 --filename="$DEVICE" --direct=1 --bs=4k \
		--ioengine=psync --norandommap --unified_rw_reporting=1 \
		--lat_percentiles=1 --percentile_list=99:99.9 --group_reporting "$@" |
		awk -F ';' 'NF > 18 { gsub(/[0-9.]*%=/, ""); print $3, $6, $9, $18, $19, $39 }'
}

# add_rounds NAME OPTION...: adds to JOBS a job for each round, one after the other.
add_rounds()
{
	local round

	for ((round = 1; round <= ROUNDS; round++)); do
		JOBS+=(--name="$1" --stonewall --randseed=$((${#JOBS[@]} + 1)) "${@:2}")
	done
}

# count_instructions SUBJECT KIB_PER_REQUEST JOB_OPTION...: a sample for each
# job that is not named warm.  Its name is the case.
count_instructions()
{
	local results

	results=$(run_fio "${@:3}")
	awk -v subject="$1" -v unit="$2" '$1 != "warm" {
		gsub(/_/, " ", $1)
		print "sample|" $1 "|" subject "|" $3 * 1e6 * unit / $2
	}' FS=' ' <<<"$results"
}

# line WORD...: a line for the report.
line()
{
	local IFS='|'

	echo "$*"
}

# record CASE SUBJECT VALUE [GOAL]: for a figure that is measured once.
record()
{
	line sample "$1" "$2" "$3"
	line show "$1" "$2" '' "${4-}"
}
