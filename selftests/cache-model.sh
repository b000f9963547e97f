#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The model checker (model-check.c), for DURATION seconds in all, from SEED.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# check_model SECTORS THREADS loop|nand: on a small disk threads collide; a large one
# overflows the cache and its reserve.
check_model()
{
	find_policies
	require_target delay
	require_target flakey
	create_disk "$3"
	create_device disk "0 $1 linear $DISK 0"
	create_device lower "0 $1 error"
	create_device cache "0 $1 error"
	model-check -s "$SEED" -t $((${DURATION:-10} / 2)) -j "$2" \
		"${PREFIX}cache" "${PREFIX}lower" "$(dev disk)" "${POLICIES[@]}"
}

add_case check_model 262 6 nand
add_case check_model 3077 12 loop
run_cases
