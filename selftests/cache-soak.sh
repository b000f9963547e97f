#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A mixed load for DURATION seconds, from SEED: verified files on ext4 on two
# caches on emulated flash, with syncs, trims, reloads and changes of settings.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# pick WORD...: sets PICKED, since RANDOM would not advance in a subshell.
pick()
{
	shift $((RANDOM % $#))
	PICKED=$1
}

disturb()
{
	local name

	pick cache inner
	name=$PICKED
	case $((RANDOM % 8)) in
	0) pick "${POLICIES[@]}" && message "$name" policy "$PICKED" ;;
	1) pick writeback writethrough unsafe && message "$name" mode "$PICKED" ;;
	2) pick 0 16 auto && message "$name" cluster "$PICKED" ;;
	3) pick 0 8 && message "$name" sequential_cutoff "$PICKED" ;;
	4) pick flush drop 'max_age 1' && message "$name" "$PICKED" ;;
	5) pick 1 64 1024 && reload_device cache "$(cache_table "$PICKED")" ;;
	6) fstrim mnt ;;
	7) rm -r mnt/files && add_files files ;;
	esac
}

mixed_load()
{
	local end steps=0

	RANDOM=$SEED
	find_policies
	create_nand flash 32 timing off
	create_cache inner "$(dev flash)" 200
	LOWER=$(dev inner) SECTORS=$((32 * 2048))
	create_device cache "$(cache_table 64)"
	create_ext4 "$CACHE"
	add_files files

	start_fio "${FIO_VERIFY[@]}" --directory=mnt --size=2m --loops=1000000 \
		--bssplit=4k/70:36k/25:256k/5 --verify_backlog=32 \
		--name=direct --name=buffered --direct=0 --ioengine=psync --fsync=16
	message cache reset_stats
	wait_for stat_is cache read_misses -gt 100
	end=$((SECONDS + ${DURATION:-3}))
	while ((steps++ < 8 || SECONDS < end)); do
		disturb
	done
	stop_fio

	umount mnt
	remove_device cache
	remove_device inner
	check_ext4 "$(dev flash)" files
}

add_case mixed_load
run_cases
