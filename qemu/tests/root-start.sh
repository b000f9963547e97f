#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/root-start.sh
#
# Tests what the initramfs does to root's device, on a RAM disk.  qemu/root-test.sh
# boots from one.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

check "root start makes room, recovers, and goes bare only when that is safe" \
	"$ROOT/qemu/run.sh" --selftests --timeout 300 --program tune2fs \
	"$ROOT/qemu/guest/root-start.sh"
finish
