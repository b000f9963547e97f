#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# replay.sh MEBIBYTES NAND: the guest's half of qemu/replay.sh.

# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh
# shellcheck source=selftests/lib-replay.sh
. "$SELFTESTS/lib-replay.sh"

mapfile -t runs <runs
status=0
for run in "${runs[@]}"; do
	read -r policy blocks _ <<<"$run"
	run_case replay /in/log "$1" "$policy" "$blocks" "$2"
	status=$((status | $?))
	echo
done
((!status)) || fail "The replay failed."
echo "The kernel and the simulator agree."
