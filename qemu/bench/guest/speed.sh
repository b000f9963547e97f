#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of the speed benchmark: measures the rows named in $1, and
# says what each figure is to be compared with.

# shellcheck source=qemu/bench/guest/speed-lib.sh
. ./speed-lib.sh

: "${POLICIES:=$(cflructl sim --list-policies)}"
CORE_POLICIES='lru cflru dch-cflru'
PEERS='dm-writecache dm-cache bcache'
TIMED=(--time_based --runtime=100ms)

# with_brd MEBIBYTES COMMAND...: runs COMMAND with three new RAM disks.
with_brd()
{
	create_brd "$1" 3
	"${@:2}"
}

is_core()
{
	[[ " $CORE_POLICIES " == *" $1 "* ]]
}

fill_origin()
{
	dd if=/dev/zero of=/dev/ram0 bs=1M count="$1" oflag=direct status=none
}

# 8 MiB in a cache of 32.  It is referenced until every policy has admitted it;
# the pauses let dm-cache promote it.
warm_up()
{
	create_subject "$1" /dev/ram0 32
	run_fio --size=8m --name=warm --rw=write --loops=3 --name=warm --stonewall \
		--rw=read --loops=3 --thinktime=20ms --thinktime_blocks=256 >/dev/null
}

measure_hit()
{
	warm_up "$1"
	JOBS=()
	add_rounds 4_KiB_read_hit,_instructions --rw=randread
	add_rounds 4_KiB_write_hit,_instructions --rw=randwrite
	count_instructions "$1" 4 --size=8m "${TIMED[@]}" "${JOBS[@]}"
}

row_hit()
{
	local subject name

	for subject in dm-zero dm-linear $PEERS $POLICIES; do
		run_case with_brd 32 measure_hit "$subject"
		for name in "4 KiB "{read,write}" hit, instructions"; do
			if [[ " dm-zero dm-linear $PEERS " == *" $subject "* ]]; then
				line compare "$name" "$subject" dm-linear
			elif is_core "$subject"; then
				line compare "$name" "$subject" dm-linear '<= 1'
				line compare "$name" "$subject" dm-zero '<= 1.12 aim'
			else
				line compare "$name" "$subject" dm-writecache '<= 1'
			fi
		done
	done
}

# 256 MiB behind a cache of 4: all but one request in 64 is a miss.
measure_miss()
{
	create_subject "$1" /dev/ram0 4
	JOBS=(--name=warm --rw=randread)
	add_rounds 4_KiB_read_miss,_instructions --rw=randread
	JOBS+=(--name=warm --stonewall --rw=randwrite --randseed=99)
	add_rounds 4_KiB_write_miss,_instructions --rw=randwrite
	count_instructions "$1" 4 "${TIMED[@]}" "${JOBS[@]}"
}

row_miss()
{
	local subject name goal

	fill_origin 256
	for subject in dm-linear $POLICIES; do
		run_case measure_miss "$subject"
		case $subject in
		dm-linear) goal= ;;
		frugal) goal='<= 1.8' ;;
		*) goal='<= 1.5' ;;
		esac
		for name in "4 KiB "{read,write}" miss, instructions"; do
			line compare "$name" "$subject" dm-linear "$goal"
		done
	done
}

# Each round reads or writes 128 MiB, and a write ends with a flush.
measure_stream()
{
	create_subject "$1" /dev/ram0 16
	JOBS=()
	add_rounds 1_MiB_sequential_read,_instructions --rw=read
	add_rounds 1_MiB_sequential_write,_instructions --rw=write --end_fsync=1
	count_instructions "$1" 1024 --bs=1m --size=128m --loops=2 "${JOBS[@]}"
}

# RAM disks keep no statistics, so a linear device counts the bios.
measure_bio_size()
{
	local stat

	slice below /dev/ram0 128
	create_subject "$1" "$(dev below)" 16
	run_fio --bs=1m --name=r --rw=read --name=w --stonewall --rw=write --end_fsync=1 >/dev/null
	read -ra stat <"/sys/dev/block/$(dm info below -c --noheadings -o major,minor)/stat"
	line sample 'sequential read, KiB per bio below' "$1" $((stat[2] / stat[0] / 2))
	line sample 'sequential write, KiB per bio below' "$1" $((stat[6] / stat[4] / 2))
}

row_stream()
{
	local subject goal way

	fill_origin 128
	while read -r subject goal; do
		run_case measure_stream "$subject"
		run_case measure_bio_size "$subject"
		for way in read write; do
			line compare "1 MiB sequential $way, instructions" "$subject" \
				dm-linear "$goal"
			line compare "sequential $way, KiB per bio below" "$subject" dm-linear
		done
	done <<-END
		dm-linear
		cflru <= 2
		cflru:sequential_cutoff=256 <= 1.25
	END
}

busy_ns()
{
	sed -n 's/^busy_ns //p' "$1"
}

# measure_zipf SUBJECT PROFILE DEPTH: 320 MiB of data and 32 of cache.  Time is
# the guest's, in which the flash takes as long as its model says.  It leaps
# whenever the guest is idle, and caches would use that to clean themselves, so
# one fio runs the warm-up and all rounds.
measure_zipf()
{
	local name="Zipf mixed on $2 at depth $3" stats="cat $DEBUGFS/${PREFIX}flash/stats"
	local round kib ms p99 busy

	create_nand flash "$([[ $2 == ssd ]] && echo 4096 || echo 320)" profile "$2" start aged
	create_subject "$1" "$(dev flash)" 32
	JOBS=(--name=warm --io_size=128m)
	for ((round = 1; round <= ROUNDS; round++)); do
		JOBS+=(--name="$round" --stonewall --randseed="$round" --io_size=48m
		       --exec_prerun="$stats" --exec_postrun="$stats")
	done
	run_fio --size=319m --rw=randrw --random_distribution=zipf:0.9:0.5 --ioengine=libaio \
		--iodepth="$3" "${JOBS[@]}" | grep '^[0-9]* [0-9]' >results

	while read -r round kib ms p99; do
		busy=$(($(busy_ns "$round.postrun.txt") - $(busy_ns "$round.prerun.txt")))
		line sample "$name, IOPS" "$1" $((kib * 250 / ms))
		line sample "$name, 99th percentile in microseconds" "$1" "$p99"
		line sample "$name, dies at work" "$1" $((busy / ms))e-6
	done <results
}

row_zipf()
{
	local ours='cflru frugal' subject peer name='Zipf mixed on emmc at depth 1'

	for subject in bare $PEERS $ours; do
		run_case with_brd 32 measure_zipf "$subject" emmc 1
	done
	for peer in bare $PEERS; do
		line show "$name, IOPS" "$peer"
		line show "$name, 99th percentile in microseconds" "$peer"
	done
	for subject in $ours; do
		for peer in bare $PEERS; do
			line compare "$name, IOPS" "$subject" "$peer" '>= 1'
			line compare "$name, 99th percentile in microseconds" "$subject" \
				"$peer" '<= 1'
		done
	done

	for subject in bare $ours; do
		run_case measure_zipf "$subject" ssd 32
		line compare 'Zipf mixed on ssd at depth 32, IOPS' "$subject" bare
		line compare 'Zipf mixed on ssd at depth 32, dies at work' "$subject" bare
	done
}

# measure_size POLICY BLOCKS: over dm-zero, which needs no memory.  Each case
# begins with the cache full, and all of it dirty or all clean.
measure_size()
{
	local cached=(--size=$(($2 * 4))k) beyond=(--offset=4g --size=1t) subject="$1, $2 blocks"

	create_device origin "0 $((1 << 32)) zero"
	create_cache subject "$(dev origin)" "$2" policy "$1" max_age 0
	DEVICE=$(dev subject)

	JOBS=(--name=warm --rw=write --bs=1000k "${cached[@]}")
	add_rounds hit,_all_dirty,_instructions --rw=randrw "${cached[@]}" "${TIMED[@]}"
	JOBS+=(--name=warm --stonewall --rw=randwrite "${beyond[@]}" --io_size=4m --randseed=99)
	add_rounds write_miss,_all_dirty,_instructions --rw=randwrite "${beyond[@]}" "${TIMED[@]}"
	count_instructions "$subject" 4 "${JOBS[@]}"

	message subject flush
	JOBS=()
	add_rounds read_miss,_all_clean,_instructions --rw=randread "${beyond[@]}"
	count_instructions "$subject" 4 "${TIMED[@]}" "${JOBS[@]}"
	JOBS=()
	add_rounds 10_writes_and_a_flush,_instructions --rw=randwrite --fsync=10 "${beyond[@]}"
	count_instructions "$subject" 40 "${TIMED[@]}" "${JOBS[@]}"

	line sample 'metadata, bytes per block' "$subject" \
		$((10 * $(get_stat subject metadata_bytes) / $2))e-1
}

row_size()
{
	local policy name

	for policy in $CORE_POLICIES; do
		run_case measure_size "$policy" 10000
		run_case measure_size "$policy" 400000
		for name in {'hit, all dirty','write miss, all dirty','read miss, all clean'} \
			'10 writes and a flush'; do
			line compare "$name, instructions" "$policy, 400000 blocks" \
				"$policy, 10000 blocks" '<= 1.05'
		done
		line show 'metadata, bytes per block' "$policy, 10000 blocks"
		line show 'metadata, bytes per block' "$policy, 400000 blocks" '' '<= 64'
	done
}

measure_lock()
{
	local ticks=/sys/module/dm_cflru/parameters/lock_ticks way round kib

	warm_up "$1"
	for way in read write; do
		for ((round = 1; round <= ROUNDS; round++)); do
			echo 0 >$ticks
			read -r _ kib _ < <(run_fio --name=lock --size=8m --rw=rand$way)
			line sample "$way hit, instructions under the lock" "$1" \
				$(($(<$ticks) * 4 / kib))
		done
		line show "$way hit, instructions under the lock" "$1"
	done
}

row_lock()
{
	local policy

	rmmod dm-cflru
	insmod timed.ko
	for policy in $CORE_POLICIES frugal; do
		run_case with_brd 32 measure_lock "$policy"
	done
	rmmod dm-cflru
	insmod /dm-cflru.ko
}

# clocked_iops JOBS: one second of hits, by the clock.
clocked_iops()
{
	local kib ms

	read -r _ kib ms _ < <(run_fio --name=hits --size=8m --rw=randrw --time_based --runtime=1 \
		--numjobs="$1" --cpus_allowed=0-1 --cpus_allowed_policy=split)
	echo $((kib * 250 / ms))
}

measure_cpus()
{
	local one

	warm_up "$1"
	one=$(clocked_iops 1)
	line sample 'hits, IOPS of two jobs on two CPUs in percent of one' "$1" \
		$((100 * $(clocked_iops 2) / one))
}

measure_clock()
{
	warm_up "$1"
	line sample 'hits under KVM, IOPS' "$1" "$(clocked_iops 1)"
}

# interleave MEASURE SUBJECT...: the clock is noisy, so subjects take turns, and often.
interleave()
{
	local turn subject

	for ((turn = 0; turn < 3 * ROUNDS; turn++)); do
		for subject in "${@:2}"; do
			run_case with_brd 32 "$1" "$subject"
		done
	done
}

row_cpus()
{
	local name='hits, IOPS of two jobs on two CPUs in percent of one'

	interleave measure_cpus dm-linear cflru
	line show "$name" dm-linear
	line compare "$name" cflru dm-linear '>= 0.9'
}

row_clock()
{
	local subjects subject

	read -ra subjects <<<"dm-linear $PEERS $CORE_POLICIES"
	interleave measure_clock "${subjects[@]}"
	for subject in "${subjects[@]}"; do
		line compare 'hits under KVM, IOPS' "$subject" dm-linear
	done
}

set -e
for row in $1; do
	echo "measuring: $row" >&2
	case $row in
	miss | stream) run_case with_brd 256 "row_$row" ;;
	*) "row_$row" ;;
	esac
done
