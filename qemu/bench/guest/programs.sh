#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs each program on each profile and cache, and prints a line of CSV for each run.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

CACHE_BLOCKS=2048
SWAP_RUNS=5
CACHES=(none lru cflru dch-cflru frugal frugal-unsafe)
declare -A KEYS=(
	[frugal]="policy frugal cluster auto"
	[frugal-unsafe]="policy frugal cluster auto mode unsafe"
)

# measure PROGRAM PROFILE CACHE [MKFS_OPTION...]
measure()
{
	local device=flash forced=0 key keys

	make_flash "$2" "${@:4}"
	if [[ $3 != none* ]]; then
		device=cache
		read -ra keys <<<"${KEYS[$3]:-policy $3}"
		create_cache cache "$(dev flash)" "$CACHE_BLOCKS" "${keys[@]}"
	fi
	prepare "$1" "$device"
	if [[ $device == cache ]]; then
		message cache flush
		message cache reset_stats
	fi
	message flash reset_stats

	"load_$1"

	# What is still dirty counts as written, but no flush of the program's forced it.
	[[ $device == flash ]] || forced=$(get_stat cache flush_writebacks)
	sync
	[[ $device == flash ]] || message cache flush

	printf %s "$1,$2,$3,$forced"
	for key in host_writes page_programs block_erases busy_ns; do
		printf ,%s "$(get_stat flash "$key")"
	done
	echo
	run_deferred
}

# compare PROGRAM PROFILE: every cache, and what one might do instead of caching.
compare()
{
	local cache

	echo "$1 on $2 ($SECONDS s)" >&2
	for cache in "${CACHES[@]}"; do
		measure "$1" "$2" "$cache"
	done
	if [[ $1 == swap ]]; then
		limit_memory $((SWAP_MIB + CACHE_BLOCKS / 256))
		measure "$1" "$2" none+memory
		limit_memory "$SWAP_MIB"
	else
		measure "$1" "$2" none+fast_commit -O fast_commit
	fi
}

set_up_programs
echo program,profile,cache,flush_writebacks,host_writes,page_programs,block_erases,busy_ns
for program in "${PROGRAMS[@]}"; do
	# Where the kernel puts swapped pages varies, so one run of that says little.
	[[ $program == swap ]] && runs=$SWAP_RUNS || runs=1
	for ((run = 0; run < runs; run++)); do
		compare "$program" sd
		compare "$program" emmc
	done
done
