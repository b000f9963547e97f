#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: soak.sh
#
# Runs the seeded tests in rounds, each with the next seed and on the next
# kernel, until MINUTES (default 30) have passed or one fails.  A round is power
# loss, the model checker, a mixed load and the fuzzers.  SEED is the first seed,
# random by default.  Each round's output is kept in build/logs.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/stage.sh
. "$ROOT/qemu/lib/stage.sh"

KERNELS=(6.12 6.1 debug latest)
: "${MINUTES:=30}" "${SEED:=$RANDOM}"
[[ $MINUTES =~ ^[1-9][0-9]{0,5}$ ]] || die "MINUTES is '$MINUTES', which is no number of minutes"
[[ $SEED =~ ^(0|[1-9][0-9]{0,8})$ ]] || die "SEED is '$SEED', but must be from 0 to 999999999"

# The kernel follows from the seed, so that a seed names a whole round.
run_round()
{
	local kernel=${KERNELS[SEED % ${#KERNELS[@]}]} found

	echo "== seed $SEED, on $kernel"
	stage "crash-$SEED" env "SEED=$SEED" "KERNEL=$kernel" "$ROOT/qemu/crash.sh"
	found=$(sed -n 's/^# \([0-9]*\) crash points$/\1/p' "$BUILD/logs/crash-$SEED.log")
	points=$((points + ${found:-0}))
	stage "soak-$SEED" env "SEED=$SEED" DURATION=30 \
		"$ROOT/qemu/selftests.sh" "$kernel" cache-model cache-soak
	stage "fuzz-$SEED" "$ROOT/userspace/fuzz/soak.sh" 10 "$SEED"
}

need test
for kernel in "${KERNELS[@]}"; do
	"$ROOT/qemu/run.sh" --kernel "$kernel" --selftests --build-only
done

first=$SEED points=0 SECONDS=0
for (( ; SECONDS < MINUTES * 60 && FAILED == 0; SEED++)); do
	run_round
done
((FAILED == 0)) || say "To repeat the round that failed: make soak SEED=$((SEED - 1)) MINUTES=1"
echo "$((SEED - first)) rounds from seed $first in $((SECONDS / 60)) minutes: $points crash points"
summarize
