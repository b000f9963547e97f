#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: .ci/cross.sh
#
# Compiles the module for Debian's arm64 kernel with 16 KiB pages and for its
# 32-bit ARM kernel.  modpost checks every symbol against what those kernels
# export, so a 64-bit division (__aeabi_uldivmod) is an error.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

need module cross
for machine in arm64 armhf; do
	"$ROOT/qemu/kernel.sh" "$machine" >/dev/null
	check "the module compiles for $machine" silent "$ROOT/qemu/module.sh" "$machine"
done
finish
