#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of demo.sh.  For each section of jobs.fio that is named, or
# else for the whole file, runs fio under each policy on identical flash, and
# adds a line of counts to /out/counts.

set -euo pipefail
# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh

# create_top POLICY: sets `top` to the device for fio.
create_top()
{
	local words

	create_nand flash "$DEVICE_MIB" profile "$PROFILE" start aged timing off
	top=flash
	[[ $1 != none ]] || return 0

	# Writing back by age would make the counts depend on the host's speed.
	read -ra words <<<"max_age 0 policy ${1//[:=]/ }"
	if ! create_cache cache "$(dev flash)" "$CACHE_BLOCKS" "${words[@]}"; then
		fail "$(dmesg | grep -F ': cflru: ' | tail -n 1)"
	fi
	top=cache
}

# counts: hits, references, blocks written back, programs, erases, nanoseconds.
counts()
{
	local -A stat=([read_hits]=0 [write_hits]=0 [read_misses]=0 [write_misses]=0)
	local key value hits

	while read -r key value; do
		stat[$key]=$value
	done < <(cat "$DEBUGFS/$PREFIX"*/stats)
	hits=$((stat[read_hits] + stat[write_hits]))
	echo "$hits $((hits + stat[read_misses] + stat[write_misses]))" \
		"${stat[writebacks]-${stat[host_writes]}}" \
		"${stat[page_programs]} ${stat[block_erases]} ${stat[busy_ns]}"
}

# measure JOB POLICY [FIO_OPTION...]
measure()
{
	local top

	create_top "$2"
	fio --filename="$(dev "$top")" --eta=never "${@:3}" jobs.fio
	[[ $top == flash ]] || message cache flush
	echo "$1 $2 $(counts)" >>/out/counts
	run_deferred
}

IFS=, read -ra policies <<<"none,${POLICY:?}"
total=$((${#policies[@]} * ($# ? $# : 1)))
step=0
for job in "${@:-$JOB_NAME}"; do
	for policy in "${policies[@]}"; do
		echo "[$((++step))/$total] $job, $policy" >&2
		if (($#)); then
			measure "$job" "$policy" --section="$job" >/dev/null
		else
			measure "$job" "$policy"
		fi
	done
done
