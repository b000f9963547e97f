#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/selftests.sh KERNEL [TEST...]
#
# Runs the selftests, or those named, in a guest under the kernel's own runner.
# A skipped case is a failure, since the guest has all that they need.  CASE,
# VERBOSE, SLOWDOWN, SEED and DURATION are passed on to them.  Tests called
# debug-* need the debug kernel, and on another they run only if named.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

(($#)) || die "$(usage)"
options=(--kernel "$1" --selftests --timeout 4500)
command=/kselftest/run_kselftest.sh
make_scratch

for name in "${@:2}"; do
	name=$(basename "$name" .sh)
	[[ -f $ROOT/selftests/$name.sh && $name != lib* ]] ||
		die "there is no selftest '$name'; see the selftests directory"
	command+=" --test dm-cflru:$name.sh"
done
if (($# == 1)) && [[ $1 != debug ]]; then
	command="sed -i /:debug-/d /kselftest/kselftest-list.txt && $command"
fi
for variable in CASE VERBOSE SLOWDOWN SEED DURATION; do
	[[ -z ${!variable-} ]] || options+=(--env "$variable=${!variable}")
done

# Unloading shows what the module left behind, to kmemleak too.
"$ROOT/qemu/run.sh" "${options[@]}" --command "$command && rmmod dm_cflru" |
	tee "$SCRATCH/log"

# The runner's exit status says nothing about the tests.
grep -q '^ok ' "$SCRATCH/log" || die "no selftest passed on $1"
if grep -E '^(# )?(not ok |ok .*# SKIP)' "$SCRATCH/log" >"$SCRATCH/failed"; then
	die "these failed or were skipped on $1:"$'\n'"$(sed 's/^/    /' "$SCRATCH/failed")"
fi
