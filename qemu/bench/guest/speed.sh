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

# run_zipf DEPTH MEBIBYTES: so much I/O a round, to 320 MiB of data.  Time is the
# guest's, in which the flash takes as long as its model says.  It leaps whenever
# the guest is idle, and caches would use that to clean themselves, so one fio
# runs the warm-up and all rounds.
run_zipf()
{
	local stats="cat $DEBUGFS/${PREFIX}flash/stats /proc/schedstat" round

	JOBS=(--name=warm --io_size=128m)
	for ((round = 1; round <= ROUNDS; round++)); do
		JOBS+=(--name="$round" --stonewall --randseed="$round" --io_size="$2m"
		       --exec_prerun="$stats" --exec_postrun="$stats")
	done
	run_fio --size=319m --rw=randrw --random_distribution=zipf:0.9:0.5 --ioengine=libaio \
		--iodepth="$1" "${JOBS[@]}" | grep '^[0-9]* [0-9]' >results
}

# growth ROUND KEY FIELD: of that field of the line for KEY, during a round of run_zipf.
growth()
{
	awk -v key="$2" -v field="$3" '$1 == key { value[++n] = $field }
		END { printf "%.0f", value[2] - value[1] }' "$1".{pre,post}run.txt
}

ZIPF='Zipf mixed on emmc at depth 1'
TAILS=({'99th percentile','99.9th percentile','longest request'}' in microseconds')

measure_zipf()
{
	local round kib ms tails i

	create_nand flash 320 profile emmc start aged
	create_subject "$1" "$(dev flash)" 32
	run_zipf 1 48
	while read -r round kib ms tails; do
		line sample "$ZIPF, IOPS" "$1" $((kib * 250 / ms))
		read -ra tails <<<"$tails"
		for i in "${!TAILS[@]}"; do
			line sample "$ZIPF, ${TAILS[i]}" "$1" "${tails[i]}"
		done
	done <results
}

row_zipf()
{
	local ours='cflru frugal' subject peer name

	for subject in bare $PEERS $ours; do
		run_case with_brd 32 measure_zipf "$subject"
		for name in IOPS "${TAILS[@]}"; do
			line show "$ZIPF, $name" "$subject"
		done
	done
	for subject in $ours; do
		for peer in bare $PEERS; do
			line compare "$ZIPF, IOPS" "$subject" "$peer" '>= 1'
			line compare "$ZIPF, ${TAILS[0]}" "$subject" "$peer" '<= 1'
		done
	done
}

DIES='Zipf mixed on ssd at depth 32'

# measure_dies NAME SUBJECT [FLASH_KEY VALUE...]: in one round, which is long
# enough for most dies to collect.
measure_dies()
{
	local ROUNDS=1 kib ms worked

	create_nand flash 4096 profile ssd start aged "${@:3}"
	create_subject "$2" "$(dev flash)" 32
	run_zipf 32 128
	read -r _ kib ms _ <results
	record "$DIES, IOPS" "$1" $((kib * 250 / ms))
	ms=$(growth 1 elapsed_ms 2)
	worked=$(($(growth 1 busy_ns 2) - $(growth 1 backlog_ns 2)))
	record "$DIES, dies at work" "$1" $((worked / ms))e-6
	record "$DIES, percent of the CPU" "$1" $(($(growth 1 cpu0 8) / ms))e-4
}

# The guest's CPU cannot keep this flash busy, so it is also made ten times slower.
row_dies()
{
	local slow=(read_ns 400000 program_ns 2000000 erase_ns 20000000) subject

	for subject in bare cflru; do
		run_case measure_dies "$subject" "$subject"
		run_case measure_dies "$subject, slow" "$subject" "${slow[@]}"
		run_case measure_dies "$subject, slow, gc in writes" "$subject" "${slow[@]}" \
			background_gc off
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

	for policy in $CORE_POLICIES frugal; do
		run_case with_brd 32 measure_lock "$policy"
	done
}

# measure_hold SUBJECT GOAL: writes the blocks until all of them hit.  Those that
# then miss come several times, so that a policy with an admission rule takes them.
measure_hold()
{
	local longest=/sys/module/dm_cflru/parameters/longest_hold blocks=250000 hits=0 pass keys
	local name="longest hold of the lock in $blocks dirty blocks, instructions"

	create_device origin "0 $((1 << 32)) zero"
	IFS=':=' read -ra keys <<<"$1"
	create_cache subject "$(dev origin)" $blocks policy "${keys[@]}" max_age 0
	DEVICE=$(dev subject)
	echo 0 >$longest
	for ((pass = 0; hits < blocks; pass++)); do
		((pass < 8)) || fail "$1 does not keep what fits"
		message subject reset_stats
		run_fio --name=fill --rw=write --bs=1000k --size=$((blocks * 4))k >/dev/null
		hits=$(get_stat subject write_hits)
	done
	run_fio --name=miss --rw=randrw --offset=4g --size=4m --loops=4 >/dev/null
	record "$name" "$1" "$(<$longest)" "$2"
}

# The rules of cart and clock-pro allow no bound, and a cluster's is its size.
row_hold()
{
	local policy goal

	for policy in $POLICIES frugal:cluster=1024; do
		case $policy in
		cart | clock-pro | *cluster*) goal='<= 300000 aim' ;;
		*) goal='<= 300000' ;;
		esac
		run_case measure_hold "$policy" "$goal"
	done
}

with_timed_module()
{
	rmmod dm-cflru
	insmod timed.ko
	"$@"
	rmmod dm-cflru
	insmod /dm-cflru.ko
}

# 64 MiB of cache and 32 of journal.  A flush cannot be quicker than the
# compression of its own blocks, so that of 32 MiB has no target.
measure_journal()
{
	local home=$((288 * 2048)) phase flush write read sleeps goal

	create_nand flash 320 profile sd-a1 start aged
	cflructl journal format "$(dev flash)" --size 32M >/dev/null
	create_device subject "0 $home cflru $(dev flash) 0 16384 2 journal $home"
	/in/journal-waits "$(dev subject)" >results
	expect_stat subject read_misses 0
	stat_is subject carried -gt 0

	while read -r phase flush write read sleeps; do
		goal='<= 100'
		[[ $phase != 32_MiB ]] || goal=
		phase=${phase/_/ }
		record 'journal, longest flush in CPU milliseconds' "$phase" "${flush}e-3" "$goal"
		record 'journal, longest write in milliseconds' "$phase" "${write}e-3"
		record 'journal, longest read hit in microseconds' "$phase" "$read"
		record 'journal, read hits that slept' "$phase" "$sleeps" '<= 0'
	done < <(grep -v ^sealing results)
}

row_journal()
{
	run_case measure_journal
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
	lock | hold) with_timed_module "row_$row" ;;
	*) "row_$row" ;;
	esac
done
