# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Sets up the loads of power-loss.c, for cache-replay.sh and qemu/crash.sh.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib-cache.sh"

readonly DISK_MIB=17

# prepare_load NAME DISK LOAD CACHE_BLOCKS [KEY VALUE...]: puts the cache NAME on
# a disk of zeroes, and sets TARGET to what the load works on.  It starts out
# durable, so that even in unsafe mode only the load's own data can be lost.
# With "journal yes", a journal of 1 MiB follows the load's part of the disk.
prepare_load()
{
	local lower=$2 sectors=$((16 * 2048)) words=("${@:4}")

	[[ $3 == files || $3 == sqlite ]] || sectors=$((2 * 2048))
	if [[ ${words[*]} == *'journal yes'* ]]; then
		create_device "$1-card" "0 $((sectors + 2048)) linear $2 0"
		lower=$(dev "$1-card")
		cflructl journal format "$lower" --size 1M --window 1M >&2
		words=("${words[@]/#yes/$sectors}")
	fi
	create_device "$1" "$(LOWER=$lower SECTORS=$sectors cache_table "${words[@]}")"
	TARGET=$(dev "$1")
	[[ $3 == files || $3 == sqlite ]] || return 0

	require_module ext4
	mke2fs -q -t ext4 -b 4096 -N 64 -E nodiscard,lazy_itable_init=0,lazy_journal_init=1 \
		"$TARGET"
	mkdir -p "$1"
	mount -t ext4 -o discard "$TARGET" "$1"
	TARGET=$PWD/$1
	defer wait_for umount "$TARGET"
	message "$1" flush
}

# log_load LOG STEPS LOAD CACHE_BLOCKS [KEY VALUE...]: runs the load, and leaves
# on the device LOG all that the cache sent to its disk.  It rests for PAUSE_MS
# after each step.
log_load()
(
	DEFERRED=()
	trap end_case EXIT
	require_module dm-log-writes
	create_loop DISK $DISK_MIB
	create_device logged "0 $((DISK_MIB * 2048)) log-writes $DISK $1"
	prepare_load cache "$(dev logged)" "${@:3}"
	power-loss -p "${PAUSE_MS:-0}" mark "$3" "$SEED" "$TARGET" "${PREFIX}logged" "$2"
)
