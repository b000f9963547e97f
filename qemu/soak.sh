#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/soak.sh
#
# Runs the seeded tests in rounds, each with the next seed and on the next
# kernel, until MINUTES (default 30) have passed or one fails.  SEED is the
# first seed, random by default.

# shellcheck source=qemu/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=qemu/lib-tap.sh
. "$ROOT/qemu/lib-tap.sh"

KERNELS=(6.12 6.1 debug)
: "${MINUTES:=30}" "${SEED:=$RANDOM}"
[[ $MINUTES =~ ^[1-9][0-9]{0,5}$ ]] || die "MINUTES is '$MINUTES', which is no number of minutes"
[[ $SEED =~ ^(0|[1-9][0-9]{0,8})$ ]] || die "SEED is '$SEED', but must be from 0 to 999999999"

for kernel in "${KERNELS[@]}"; do
	"$ROOT/qemu/run.sh" --kernel "$kernel" --selftests --build-only
done

# The kernel follows from the seed, so that a seed names a whole round.
end=$((SECONDS + MINUTES * 60))
for (( ; SECONDS < end && FAILED == 0; SEED++)); do
	kernel=${KERNELS[SEED % ${#KERNELS[@]}]}
	stage "soak-$SEED" env "SEED=$SEED" DURATION=60 \
		"$ROOT/qemu/selftests.sh" "$kernel" cache-model cache-soak
	stage "crash-$SEED" env "SEED=$SEED" "KERNEL=$kernel" "$ROOT/qemu/crash.sh"
done
((FAILED == 0)) || say "To repeat the round: make soak SEED=$((SEED - 1)) MINUTES=1"
summarize
