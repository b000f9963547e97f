#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: cross-journal.sh first|second
#
# The guests' half of qemu/tests/cross-journal.sh.  Each copies the directory of
# its name to the disk through a journalled cache, and ends as a power cut would.
# The first formats the journal, and the second begins by recovering it.

# shellcheck source=selftests/lib.sh
. /kselftest/dm-cflru/lib.sh

set -eu -o pipefail

DISK=/dev/vda

require_module ext4
if [[ $1 == first ]]; then
	cflructl journal format $DISK --size 4M
else
	cflructl journal recover $DISK
fi

sectors=$(blockdev --getsz $DISK)
create_device power "0 $sectors linear $DISK 0"
cflructl create "${PREFIX}cache" "$(dev power)" --size 16M max_age=0 flush_on_close=off
mount -t ext4 "$(dev cache)" /mnt
[[ $1 == first ]] || diff -r first /mnt/first

# With a commit for each file, later records lean on the zstd frame of earlier ones.
mkdir "/mnt/$1"
for file in "$1"/*; do
	dd if="$file" of="/mnt/$file" bs=64k conv=fsync status=none
done
expect_stat cache journal sealed
reload_device power "0 $sectors error"
umount /mnt
remove_device cache
