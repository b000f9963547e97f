#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs the parts that PROGRAMS names, and prints lines of CSV for programs.awk.

# shellcheck source=qemu/bench/guest/lib-stacks.sh
. /in/lib-stacks.sh

BOARD_MINUTES=${MINUTES:-360}
PROGRAM_MINUTES=${MINUTES:-60}
VARIANT_MINUTES=${MINUTES:-10}
SWAP_RUNS=5
TRACING=/sys/kernel/tracing

on_commit60()
{
	make_ext4 "$(dev top)"
	prepare "$1" "$(dev top)" -o commit=60
}

on_fast_commit()
{
	make_ext4 "$(dev top)" -O fast_commit
	prepare "$1" "$(dev top)"
}

on_f2fs()
{
	mkfs.f2fs -q -t 0 "$(dev top)"
	prepare "$1" "$(dev top)" -t f2fs
}

on_btrfs()
{
	modprobe btrfs
	mkfs.btrfs -q --nodiscard "$(dev top)" >/dev/null
	prepare "$1" "$(dev top)" -t btrfs
}

on_crypt()
{
	local key

	key=$(od -An -v -N 64 -tx1 /dev/urandom | tr -d ' \n')
	create_device crypt "0 $((HOME_MIB * 2048)) crypt aes-xts-plain64 $key 0 $(dev top) 0"
	make_ext4 "$(dev crypt)"
	prepare "$1" "$(dev crypt)"
}

# A cache must see the reads of swap too, so each stack has runs of its own.
# Where the kernel puts swapped pages varies, so one run says little.
measure_swap()
{
	local CACHE_MIB=8 run stack

	for ((run = 0; run < SWAP_RUNS; run++)); do
		for stack in bare plain; do
			STACKS=$stack count_writes swap 0
		done
	done
	limit_memory $((SWAP_MIB + CACHE_MIB))
	STACKS=bare count_writes swap/memory 0
	limit_memory "$SWAP_MIB"
}

# time_commits PROGRAM COUNT: on flash that takes its time.
time_commits()
{
	local PROFILES=sd-a1 TIMING=on stack start took

	for stack in $STACKS writeboost; do
		create_stack "$stack"
		make_ext4 "$(dev "$stack")"
		prepare "$1" "$(dev "$stack")"
		STACKS=$stack start_counting
		start=${EPOCHREALTIME/./}
		commit_readings "$2" 0
		took=$((${EPOCHREALTIME/./} - start))
		sync
		send_home "$stack"
		echo "commits,$1,$stack,$2,$took,$(blocks_written "$stack")"
		run_deferred
	done
}

# No commit falls among the hits: its cost belongs to the flush that asks for it.
count_instructions()
{
	local PROFILES=sd-a1 stack times

	for stack in plain kept delayed; do
		create_stack "$stack"
		dd if=/dev/zero of="$(dev "$stack")" bs=1M count=9 oflag=direct status=none
		[[ $stack == plain ]] || message "$stack" commit
		times=$(loads hit "$(dev "$stack")")
		expect_stat "$stack" read_misses 0
		echo "hit,read,$stack,${times% *}"
		echo "hit,write,$stack,${times#* }"
		run_deferred
	done
}

# Leaves the host a sealed card.  A journal holds most just before its newer half
# is half full, at a little over 70% of its size, for then the older half is freed.
fill_journal()
{
	local PROFILES=sd-a1 HOME_MIB=$CACHE_MIB input

	create_stack kept
	coproc loads churn "$(dev kept)"
	while stat_is kept journal_writes -lt $((JOURNAL_MIB * 256 * 70 / 100)); do
		echo >&"${COPROC[1]}"
		read -ru "${COPROC[0]}"
	done
	dd if="$(dev kept-card)" of=/out/card.img bs=1M iflag=direct status=none
	echo "filled,$CACHE_MIB,$(get_stat kept commits),$(get_stat kept journal_writes)"
	input=${COPROC[1]}
	exec {input}>&-
	wait $!
	run_deferred
}

# time_functions FUNCTION...: has ftrace note the CPU time of each call.
time_functions()
{
	mount -t tracefs none "$TRACING"
	defer umount "$TRACING"
	echo 16384 >"$TRACING/buffer_size_kb"
	echo "$@" >"$TRACING/set_ftrace_filter"
	echo function_graph >"$TRACING/current_tracer"
	defer eval "echo nop >$TRACING/current_tracer"
	echo nosleep-time >"$TRACING/trace_options"
	echo funcgraph-tail >"$TRACING/trace_options"
}

# The function's name ends the line of its return, which begins with its microseconds.
print_times()
{
	awk -v minutes="$1" 'match($0, /[0-9.]+ us /) {
		us = substr($0, RSTART, RLENGTH - 4)
		match($0, /cflru_[a-z_]+/)
		name = substr($0, RSTART, RLENGTH)
		sum[name] += us
		if (us + 0 > longest[name])
			longest[name] = us + 0
	}
	END {
		for (name in sum)
			printf "cpu,%s,%d,%.0f,%.0f\n", name, minutes, sum[name], longest[name]
	}' "$TRACING/trace"
}

# A disk, if the guest has one, gets a log of all writes.
time_board()
{
	local STACKS=kept PROFILES=sd-a1

	create_stack kept
	if [[ -e /dev/vda ]]; then
		create_device top "0 $((HOME_MIB * 2048)) log-writes $(dev kept) /dev/vda"
	else
		join_legs top kept
	fi
	time_functions cflru_commit_work cflru_compress_flush
	run_case run_mounted on_ext4 board "$1"
	print_times "$1"
	run_deferred
}

measure()
{
	case $1 in
	board) count_writes board "$BOARD_MINUTES" ;;
	recorder | rrd | journald | syslog | sqlite-wal)
		count_writes "$1" "$PROGRAM_MINUTES"
		;;
	ext4 | f2fs | btrfs | crypt)
		count_writes "board/$1" "$VARIANT_MINUTES" "on_$1"
		;;
	commit60 | fast_commit)
		STACKS=bare count_writes "board/$1" "$VARIANT_MINUTES" "on_$1"
		;;
	cpu) time_board "$PROGRAM_MINUTES" ;;
	copy | unpack) count_writes "$1" 0 ;;
	swap) measure_swap ;;
	commits)
		time_commits sqlite-wal 2000
		time_commits sqlite-journal 500
		;;
	hit) count_instructions ;;
	recovery) fill_journal ;;
	esac
}

# A part that fails does not cost the results of those after it.
set_up_programs
set +e
status=0
for part in ${PROGRAMS:?}; do
	echo "$part" >&2
	run_case measure "$part"
	((status |= $?))
done
exit "$status"
