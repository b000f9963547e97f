#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A card as the kernel left it, with a journal of format 1.  Every later release
# has to recover it, so neither the image nor the checksum may ever be replaced.
#
# It is 4 MiB of ext4 and a journal of 1 MiB.  A cache of 96 blocks took a file and
# 101 synced lines, so the journal has wrapped, and holds revokes and carried
# blocks.  HOME_SUM is of what the cache itself returned at that moment.

# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

HOME_SUM=2dd0d30fa7c5618f6688535243fc800e20a2753ff3a90c43b5d4996119899c21
PATH=$PATH:/usr/sbin:/sbin

home_sum() {
	head -c 4M card | sha256sum | cut -d ' ' -f 1
}

xz -dc "$root/userspace/tests/journal/format-1.img.xz" >card
check "the image is sealed" exits 0 '"state": *"sealed"' cflructl journal info card --output json
check "e2fsck refuses it" exits 8 'unsupported feature' e2fsck -fn card
cp card opened
printf '\0' | dd of=opened bs=1 seek=$((1024 + 0x63)) conv=notrunc status=none
check "with the unknown feature cleared by hand, it is refused" exits 1 'changed under its seal' \
	cflructl journal recover opened
check "it is recovered" cflructl journal recover card
check "it holds what the cache held" prints "$HOME_SUM" home_sum
check "its file system is clean" e2fsck -fn card
check "it has every synced line" prints "$(seq -f 'line %g' 101)" debugfs -R 'cat log' card
finish
