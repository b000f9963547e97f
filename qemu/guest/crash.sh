#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: crash.sh replay|journal|kill|poweroff|reboot JOB...
#
# The guest's half of qemu/crash.sh.  A job is "LOAD CACHE_BLOCKS [KEY VALUE...]", and
# has a disk to itself.  Its seed is SEED plus its index, and picks its policy.

# shellcheck source=selftests/lib-power-loss.sh
. /kselftest/dm-cflru/lib-power-loss.sh

set -eu -o pipefail
shopt -s inherit_errexit

DISKS=(/dev/vd?)

# log_job INDEX LOAD...: a step on ext4 makes many flushes, and a raw one few.
log_job()
{
	local steps=4

	[[ $2 != raw ]] || steps=120
	log_load "${DISKS[$1]}" $((SLOWDOWN > 1 ? steps / 3 + 1 : steps)) "${@:2}"
}

# journal_job INDEX LOAD...: waiting for a real disk would make the clock leap,
# so the log is kept in memory.  The pauses spread a load over several max_ages.
journal_job()
{
	local log steps=1 pause=500

	[[ $* != *delayed* ]] || steps=4
	[[ $2 != raw ]] || steps=100 pause=30
	require_module loop
	truncate -s 256M "/out/$1.img"
	log=$(losetup --find --show "/out/$1.img")
	PAUSE_MS=$pause log_load "$log" $((LENGTH * steps)) "${@:2}"
	losetup --detach "$log"
	truncate -s $(($(stat -c '%b * %B' "/out/$1.img"))) "/out/$1.img"
}

# start_job INDEX LOAD...: it stays stopped once it is under way, so that it
# does not slow down the set-up of the others.
start_job()
{
	prepare_load "cache$1" "${DISKS[$1]}" "${@:2}"
	mkfifo "pipe$1"
	power-loss run "$2" "$SEED" "$TARGET" "${DISKS[$1]}" >"pipe$1" &
	read -r <"pipe$1"
	kill -STOP $!
	LOADS+=($!)
	[[ $* != *delayed* ]] || message "cache$1" commit
}

# each_job FUNCTION JOB...
each_job()
{
	local job words policy index=0 first=$SEED

	for job in "${@:2}"; do
		read -ra words <<<"$job"
		SEED=$((first + index))
		policy=${POLICIES[SEED % ${#POLICIES[@]}]}
		echo "$policy" >&3
		"$1" $((index++)) "${words[@]}" policy "$policy"
	done 3>&1 >&2
}

# go_down poweroff|reboot: without a sync, and while the loads go on.
go_down()
{
	sleep 1
	stat_is cache0 dirty -gt 0 || fail "the first cache is not dirty"
	kill -0 "${LOADS[@]}"
	"$1" -f -n
}

LOADS=()
find_policies
if [[ $1 == replay ]]; then
	each_job log_job "${@:2}"
	exit
elif [[ $1 == journal ]]; then
	each_job journal_job "${@:2}"
	exit
fi

each_job start_job "${@:2}"
kill -CONT "${LOADS[@]}"
echo running
[[ $1 == kill ]] || go_down "$1"
wait -n "${LOADS[@]}" || true
fail "a load has ended"
