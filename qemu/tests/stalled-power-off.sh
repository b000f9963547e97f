#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/stalled-power-off.sh
#
# Powers off with dirty blocks over a suspended device.  The console has to say what
# the kernel waits for, and the blocks have to arrive once the device is resumed.
# KERNEL picks the kernel.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

make_scratch
cd "$SCRATCH"
head -c 64K /dev/urandom >data
truncate -s 1M disk

check "the guest powers off" "$ROOT/qemu/run.sh" --kernel "${KERNEL:-6.12}" --may-stop \
	--file data --disk disk --console console --timeout 180 \
	"$ROOT/qemu/guest/stalled-power-off.sh"
check "the console says what it waited for" \
	grep -aE 'shutdown waits for dm-0, .*suspended.* 16 blocks' console
check "the blocks are on the disk" cmp -n 64K data disk
finish
