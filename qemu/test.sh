#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/test.sh [STAGE...]
#
# Runs these stages, or all of them, and counts their cases: unit, harness,
# 6.1, 6.12, crash and debug.  Each one's output is kept in build/logs.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/stage.sh
. "$ROOT/qemu/lib/stage.sh"

# The longest job by far, so it takes whatever CPU time the stages before it
# leave.  Its own stage waits for it, or tries again and shows why it failed.
start_debug_build()
{
	set -m
	nice -n 19 "$ROOT/qemu/kernel.sh" debug </dev/null &>/dev/null &
	set +m
	builder=$!
	trap 'kill -- -"$builder" 2>/dev/null || true' EXIT
}

host_tests=()
for script in "$ROOT"/qemu/tests/*.sh; do
	[[ ! -x $script ]] || host_tests+=("$(basename "$script" .sh)")
done
(($#)) || set -- unit "${host_tests[@]}" 6.1 6.12 crash debug
[[ -z ${TRACES-} ]] || TRACES=$(realpath -e "$TRACES")
need tools module guest test
if [[ " $* " == *" debug "* ]]; then
	need debug
	# The other stages need this too, and should not wait for it at nice 19.
	"$ROOT/qemu/kernel.sh" source >/dev/null
	start_debug_build
fi

for name; do
	case $name in
	unit) stage unit make -s -C "$ROOT/userspace" -j "$(nproc)" test ;;
	crash) stage crash "$ROOT/qemu/crash.sh" ;;
	6.1 | 6.12 | debug) stage "$name" "$ROOT/qemu/selftests.sh" "$name" ;;
	*)
		[[ -x $ROOT/qemu/tests/$name.sh ]] || die "there is no stage '$name'"
		stage "$name" "$ROOT/qemu/tests/$name.sh"
		;;
	esac
done
summarize
