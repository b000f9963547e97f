#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The model checker (model-check.c) on a cache with a journal, for DURATION
# seconds in all, from SEED.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# check_model BLOCKS THREADS
check_model()
{
	local sectors=$((8 * $1 + 2048))

	find_policies
	require_target delay
	require_target flakey
	create_loop DISK 4
	create_device card "0 $sectors linear $DISK 3"
	cflructl journal format "$(dev card)" --size 1M --window 1M
	create_device disk "0 $((sectors + 3)) linear $DISK 0"
	create_device lower "0 $sectors error"
	create_device cache "0 $sectors error"
	model-check -J -s "$SEED" -t $((${DURATION:-10} / 2)) -j "$2" \
		"${PREFIX}cache" "${PREFIX}lower" "$(dev disk)" "${POLICIES[@]}"
}

add_case check_model 48 6
add_case check_model 400 12
run_cases
