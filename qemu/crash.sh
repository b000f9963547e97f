#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: crash.sh [METHOD...]
#
# Takes the power from caches under load, checks their disks, and prints TAP.
#
#   replay     replay a log of each disk to every flush, and to points between
#   journal    the same for caches with a journal, in time that follows the
#              guest's instructions, so that the age of a loss can be checked
#   kill       stop QEMU at random moments, and kill it at the last
#   poweroff   shut down with no sync, and with the caches dirty and busy
#   reboot     the same
#
# The default is all of them, on 6.1 and 6.12 or on KERNEL, from SEED (default 1).
# LENGTH (default 1) multiplies the steps of the journal's loads.
# An image or log that fails is kept in build/crash.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

readonly CHECKER=$BUILD/selftests/power-loss DATA_LOST=1
readonly MIN_POINTS=200 MIN_JOURNAL_POINTS=700 STOPS=10

# A job is a load of selftests/power-loss.c, a cache size and keys of the table.
POWER_LOSS_JOBS=(
	'raw 24'
	'raw 300 cluster 16'
	'raw 64 sequential_cutoff 8 max_age 1'
	'raw 64 mode writethrough'
	'files 16 sequential_cutoff 4'
	'sqlite 200 cluster auto'
	'raw 1024 mode unsafe'
	'files 4096 mode unsafe'
	'sqlite 4096 mode unsafe'
)
SHUTDOWN_JOBS=(
	'unsynced 1024'
	'unsynced 100 mode unsafe cluster 16 sequential_cutoff 8'
	'files 4096 mode unsafe'
	'sqlite 4096 mode unsafe'
	'unsynced 64 journal yes mode delayed'
	'sqlite 4096 journal yes mode delayed'
)

# The journal is small enough to wrap, and most of the caches to evict.
JOURNAL_JOBS=(
	'raw 24 journal yes'
	'raw 300 journal yes cluster 16 sequential_cutoff 8'
	'raw 24 journal yes mode delayed max_age 1 sequential_cutoff 8'
	'raw 600 journal yes mode delayed max_age 1'
	'files 16 journal yes'
	'sqlite 200 journal yes'
	'files 64 journal yes mode delayed max_age 1'
	'sqlite 200 journal yes mode delayed max_age 1'
)

# What mode delayed may lose: max_age, and the time of a commit.
readonly MAX_LOSS_MS=1200

# The debug kernel needs minutes for the file systems, so it has only these.
DEBUG_POWER_LOSS_JOBS=('raw 32 cluster 16 sequential_cutoff 8' 'raw 1024 mode unsafe')
DEBUG_SHUTDOWN_JOBS=('unsynced 1024 mode unsafe' 'unsynced 64 journal yes mode delayed')
DEBUG_JOURNAL_JOBS=('raw 24 journal yes' 'raw 64 journal yes mode delayed max_age 1')

# The functions below work on one guest: its kernel, method and jobs, and for
# each job the number of crash points that held and the checker's last status.
kernel='' method='' jobs=() points=() statuses=()
runner='' total=0 journal_total=0

# start_guest DISK_SIZE [RUN_OPTION...]
start_guest()
{
	local i options=("${@:2}")

	rm -rf -- "${SCRATCH:?}"/*
	for i in "${!jobs[@]}"; do
		truncate -s "$1" "$i.img"
		[[ $method == journal ]] || options+=(--disk "$i.img,cache=unsafe,discard=unmap")
		points[i]=0 statuses[i]=0
	done
	touch guest.out
	"$ROOT/qemu/run.sh" --no-build --kernel "$kernel" --selftests --memory 1G \
		--env "SEED=$SEED" "${options[@]}" "$ROOT/qemu/guest/crash.sh" \
		"$method" "${jobs[@]}" >guest.out 2>guest.err &
	runner=$!
}

# Returns the status of the guest.
await_guest()
{
	local status=0

	wait "$runner" || status=$?
	runner=
	return "$status"
}

# examine replay|check INDEX FILE: a job's first failure is its verdict.
examine()
{
	local count options=()

	((statuses[$2] == 0)) || return 0
	# A shutdown must leave nothing to recover.
	if [[ $method == journal || $method == kill ]]; then
		[[ ${jobs[$2]} != *journal* ]] || options+=(-j)
		[[ ${jobs[$2]} != *delayed* ]] || options+=(-d "$MAX_LOSS_MS")
	fi
	if count=$(PATH=$ROOT/userspace:$PATH "$CHECKER" "${options[@]}" "$1" \
		"${jobs[$2]%% *}" $((SEED + $2)) "$3" 2>"$2.err"); then
		points[$2]=$((points[$2] + ${count:-1}))
	else
		statuses[$2]=$?
		mv "$3" "$2.failed"
	fi
}

# examine_all replay|check: the disks, once the guest has gone.
examine_all()
{
	local i

	for i in "${!jobs[@]}"; do
		examine "$1" "$i" "$i.img"
	done
}

is_stopped()
{
	! grep -qsE '^State:\s+[^TZX[:space:]]' /proc/"$1"/task/*/status /dev/null
}

# While QEMU is stopped its images are just as a kill would leave them, so one
# boot yields many crash points.  A disk that has not changed yields none.
stop_and_examine()
{
	local i

	kill -STOP "$1" || return 0
	until is_stopped "$1"; do :; done
	for i in "${!jobs[@]}"; do
		cp --sparse=always "$i.img" "$i.now"
	done
	kill -CONT "$1"
	for i in "${!jobs[@]}"; do
		cmp -s "$i.now" "$i.before" && continue
		mv "$i.now" "$i.before"
		examine check "$i" "$i.before"
	done
}

kill_at_random()
{
	local qemu stop pause

	until grep -qx running guest.out; do
		kill -0 "$runner" 2>/dev/null || return 0
		sleep 0.1
	done
	qemu=$(<qemu.pid)
	for ((stop = 0; stop <= STOPS; stop++)); do
		printf -v pause 0.%03d $((RANDOM % 400))
		sleep "$pause"
		((stop == STOPS)) || stop_and_examine "$qemu"
	done
	kill -KILL "$qemu" || true
}

# judge_job INDEX MUST_LOSE: prints what is wrong, if anything.
judge_job()
{
	local kept=$BUILD/crash/$kernel-$method-${jobs[$1]%% *}-$((SEED + $1)).img

	if $2 && ((statuses[$1] == 0)); then
		echo "no loss was noticed"
	elif ! $2 && ((statuses[$1] == 0 && points[$1] == 0)); then
		echo "no crash point was examined"
	elif ! $2 && ((statuses[$1])) || ((statuses[$1] > DATA_LOST)); then
		mkdir -p "$BUILD/crash"
		cp --sparse=always "$1.failed" "$kept"
		cat "$1.err"
		echo "kept as $kept; to run again: SEED=$SEED KERNEL=$kernel $0 $method"
	fi
}

# Unsafe mode must lose data with the power, or the checks are blind.
report_jobs()
{
	local i name policies

	mapfile -t policies <guest.out
	for i in "${!jobs[@]}"; do
		name="$kernel $method: ${jobs[i]} policy ${policies[i]}"
		if [[ $name == *unsafe* && $method =~ replay|kill ]]; then
			check "$name is caught losing data" silent judge_job "$i" true
		else
			check "$name holds (crash points: ${points[i]})" silent judge_job "$i" false
			total=$((total + points[i]))
			[[ $method != journal ]] || journal_total=$((journal_total + points[i]))
		fi
	done
}

show_guest_failure()
{
	cat guest.err
	return 1
}

choose_jobs()
{
	case $kernel:$method in
	debug:replay | debug:kill) jobs=("${DEBUG_POWER_LOSS_JOBS[@]}") ;;
	debug:journal) jobs=("${DEBUG_JOURNAL_JOBS[@]}") ;;
	debug:*) jobs=("${DEBUG_SHUTDOWN_JOBS[@]}") ;;
	*:replay) jobs=("${POWER_LOSS_JOBS[@]}") ;;
	*:journal) jobs=("${JOURNAL_JOBS[@]}") ;;
	*:kill)
		jobs=("${POWER_LOSS_JOBS[@]}" 'unsynced 64 mode writethrough'
		      "${JOURNAL_JOBS[0]}" "${JOURNAL_JOBS[2]}" "${JOURNAL_JOBS[@]:5:2}")
		;;
	*) jobs=("${SHUTDOWN_JOBS[@]}") ;;
	esac
}

# A disk is 16 MiB for the load, 1 MiB for a journal, and a block
# for the record of its steps.
run_method()
{
	local how=check size=17412K

	choose_jobs
	case $method in
	replay)
		how=replay
		start_guest 64M
		;;
	journal)
		how=replay
		start_guest 0 --icount --out . --env "LENGTH=$LENGTH"
		;;
	kill)
		start_guest $size --may-stop --pidfile qemu.pid
		kill_at_random
		;;
	*)
		start_guest $size --may-stop
		;;
	esac
	if await_guest && { [[ $how == replay ]] || grep -qx running guest.out; }; then
		examine_all $how
		report_jobs
	else
		check "$kernel $method: the guest runs, with SEED=$SEED" show_guest_failure
	fi
}

clean_up()
{
	[[ -z $runner ]] || { kill "$runner" && await_guest; } || true
	rm -rf "$SCRATCH"
}

[[ ${1-} != --help ]] || { usage; exit; }
for method; do
	[[ $method =~ ^(replay|journal|kill|poweroff|reboot)$ ]] ||
		die "there is no method '$method'"$'\n'"$(usage)"
done
(($#)) || set -- replay journal kill poweroff reboot
[[ ${SEED:=1} =~ ^(0|[1-9][0-9]{0,9})$ ]] || die "SEED is '$SEED', which is no number"
[[ ${LENGTH:=1} =~ ^[1-9][0-9]?$ ]] || die "LENGTH is '$LENGTH': expected 1 to 99"
RANDOM=$SEED
read -ra kernels <<<"${KERNEL:-6.1 6.12}"

# The disks are checked on the host, whatever the guest's architecture.
locked "$BUILD/.lock" make -s -C "$ROOT" -j "$(nproc)" tools selftests

make_scratch
trap clean_up EXIT
cd "$SCRATCH"
for kernel in "${kernels[@]}"; do
	"$ROOT/qemu/run.sh" --kernel "$kernel" --selftests --build-only
	for method; do
		run_method
	done
done
if [[ $* == *replay* && ${kernels[*]} != debug ]]; then
	check "there were at least $MIN_POINTS crash points" test "$total" -ge $MIN_POINTS
fi
if [[ $* == *journal* && ${kernels[*]} != debug ]]; then
	least=$((MIN_JOURNAL_POINTS * LENGTH))
	check "at least $least had a journal" test "$journal_total" -ge $least
fi
echo "# $total crash points"
finish
