#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/bench.sh [NAME...]
#
# Runs these benchmarks from qemu/bench, or all, one at a time, and keeps what
# each prints in build/bench/NAME.txt.  They find outside traces in TRACES.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

known=()
for script in "$ROOT"/qemu/bench/*.sh; do
	[[ ${script##*/} == lib* ]] || known+=("$(basename "$script" .sh)")
done
(($#)) || set -- "${known[@]}"
for name; do
	[[ " ${known[*]} " == *" $name "* ]] ||
		die "there is no benchmark '$name'; there are: ${known[*]}"
done
[[ -z ${TRACES-} ]] || TRACES=$(realpath -e "$TRACES")

need tools bench
make -s -C "$ROOT" -j "$(nproc)" tools >&2
mkdir -p "$BUILD/bench"
failed=()
for name; do
	echo "== $name"
	"$ROOT/qemu/bench/$name.sh" | tee "$BUILD/bench/$name.txt" || failed+=("$name")
done
((${#failed[@]} == 0)) || die "these failed, or missed a target: ${failed[*]}"
