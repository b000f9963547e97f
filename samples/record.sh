#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Records the sample traces anew, in a guest, and replaces those beside this script.
# It takes no arguments.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

(($# == 0)) || die "$(usage)"
make_scratch
tar -C /usr/include --sort=name -cf "$SCRATCH/source.tar" linux
run_programs "$ROOT/qemu/bench/guest/samples.sh" --file "$SCRATCH/source.tar" --out "$SCRATCH/out"
xz -9 "$SCRATCH"/out/*
mv "$SCRATCH"/out/* "$ROOT/samples"
