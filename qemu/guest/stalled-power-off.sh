#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest of qemu/tests/stalled-power-off.sh.

# shellcheck source=selftests/lib-cache.sh
. /kselftest/dm-cflru/lib-cache.sh
set -e

mark_log
SECTORS=$(blockdev --getsz /dev/vda)
create_device lower "0 $SECTORS linear /dev/vda 0"
create_device cache "$(cache_table 64)"
dd if=data "of=$CACHE" bs=64k oflag=direct status=none
dm suspend lower
poweroff -n -f &
wait_for has_logged 'shutdown waits for'
dm resume lower
wait
fail "the guest is still running"
