#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/cross-journal.sh [arm64|armhf]
#
# One disk goes from an x86-64 guest to an ARM guest (by default arm64), and then
# to the host.  Each guest loses power with files that only the journal holds,
# and the next machine must recover them.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

readonly ARM=${1:-arm64} CFLRUCTL=$ROOT/userspace/cflructl

# make_files DIRECTORY: text and noise, of sizes around a block, a page and a record.
make_files()
{
	local size

	mkdir "$1"
	for size in 1 4096 5000 16384 20000 300000; do
		head -c $size /dev/urandom >"$1/noise-$size"
		seq -f "$1 %g" $size >"$1/text-$size"
		truncate -s $size "$1/text-$size"
	done
}

# write_on KERNEL first|second
write_on()
{
	"$ROOT/qemu/run.sh" --kernel "$1" --disk disk --file first --file second \
		"$ROOT/qemu/guest/cross-journal.sh" "$2"
}

# The head of the disk is no guide, since it is sealed: look for the data itself.
is_in_journal_only()
{
	exits 0 '"state": "sealed"' "$CFLRUCTL" journal info disk --output json &&
		! is_at_home "$1"
}

is_at_home()
{
	grep -aqx "$1 1000" <(head -c 32M disk)
}

# Status 1 of e2fsck says that it changed something, as a replay does.
holds_all_files()
{
	e2fsck -p -E journal_only disk || (($? == 1)) || return
	e2fsck -fn disk && mkdir found && debugfs -R 'rdump first second found' disk &&
		diff -r first found/first && diff -r second found/second &&
		is_at_home first && is_at_home second
}

[[ $ARM =~ ^arm(64|hf)$ ]] || die "$(usage)"
"$ROOT/qemu/run.sh" --build-only
"$ROOT/qemu/run.sh" --kernel "$ARM" --build-only
make_scratch
cd "$SCRATCH"
make_files first
make_files second
truncate -s 36M disk
mke2fs -q -t ext4 -b 4096 disk 32M

check "x86-64 writes files, and loses power" write_on 6.12 first
check "they are in the journal only" is_in_journal_only first
check "$ARM recovers them, writes more, and loses power" write_on "$ARM" second
check "those are in the journal only" is_in_journal_only second
check "x86-64 recovers the journal of $ARM" "$CFLRUCTL" journal recover disk
check "the file system is clean, and has every file" holds_all_files
finish
