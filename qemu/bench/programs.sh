#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: make bench BENCH=programs [PROGRAMS='board hit'] [MINUTES=N] [CACHE_KEYS='policy lru']
#
# Runs real programs in a guest that skips idle time, on a bare card and under a
# cache with a journal, and holds the results against the journal's targets.
# Documentation/real-programs.md describes the parts that PROGRAMS can name.
# With WRITE_LOG=FILE, the part `cpu` leaves a log of its writes there, for `cflructl sim`.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

PARTS='board recorder rrd journald syslog sqlite-wal ext4 commit60 fast_commit f2fs btrfs crypt'
PARTS+=' copy unpack swap commits hit recovery cpu'
RESULTS=$BUILD/bench/programs.csv
: "${PROGRAMS:=$PARTS}"

is_chosen()
{
	[[ " $PROGRAMS " == *" $1 "* ]]
}

# Installing btrfs-progs would rebuild the host's initramfs.
bring_programs()
{
	local btrfs

	need rrdtool systemd f2fs-tools liblzo2-2 time jq
	btrfs=$(cached btrfs-progs unpack btrfs-progs)
	options+=(--program 'rrdtool /lib/systemd/systemd-journald systemd-cat journalctl mkfs.f2fs'
		  --program "$(find "$btrfs" -type f -name mkfs.btrfs -path '*bin/*')"
		  --module 'dm-mirror f2fs crc32_generic btrfs')
}

# The source files are the first 5,000 of the guest kernel's headers.
bring_tree()
{
	local headers

	headers=("$("$ROOT/qemu/kernel.sh" 6.12)"/usr/src/*-common)
	(cd "${headers[0]}" && find include -type f | LC_ALL=C sort | sed -n 1,5000p |
		cpio --quiet -pd "$SCRATCH/tree")
	options+=(--file "$SCRATCH/tree")
}

# Debian 12's version does not build for kernel 6.12, so this is Debian 13's.
build_writeboost()
{
	DEB_SUITE=trixie unpack dm-writeboost-dkms
	mv usr/src/dm-writeboost-* source
	make -s -C "$1/build" M="$PWD/source" CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES= \
		modules
}

bring_writeboost()
{
	local kernel key entry

	kernel=$("$ROOT/qemu/kernel.sh" "${KERNEL:-6.12}")
	key=$(stat -c '%n %Y' "$kernel/.complete" | digest)
	entry=$(cached "writeboost-$key" build_writeboost "$kernel")
	options+=(--file "$entry/source/dm-writeboost.ko" --module libcrc32c)
}

# Recovery needs no module, so it is timed on this machine's own CPU.
time_recovery()
{
	local cflructl=$ROOT/userspace/cflructl card=$SCRATCH/card.img held

	sync "$card"
	held=$("$cflructl" journal info "$card" --output json |
		jq -r '.[0] | "\(.commits),\(.recover_bytes)"')
	command time -a -o "$RESULTS" -f "recovery,$held,%e,%M" \
		"$cflructl" journal recover "$card" >&2
}

(($# == 0)) || die "$(usage)"
for part in $PROGRAMS; do
	[[ " $PARTS " == *" $part "* ]] || die "there is no part '$part'; there are: $PARTS"
done
[[ ${MINUTES:-1} =~ ^[1-9][0-9]{0,3}$ ]] ||
	die "MINUTES is '$MINUTES', but must be a number from 1 to 9999"

make_scratch
mkdir -p "$BUILD/bench"
options=(--icount --memory 3G --timeout 86400 --out "$SCRATCH" --env "PROGRAMS=$PROGRAMS"
	 --env "MINUTES=${MINUTES-}" --env "CACHE_KEYS=${CACHE_KEYS-}")
bring_programs
! is_chosen unpack || bring_tree
! is_chosen commits || bring_writeboost
if [[ ${WRITE_LOG-} ]]; then
	truncate -s 16G "$WRITE_LOG"
	options+=(--disk "$WRITE_LOG,cache=unsafe")
fi
run_programs "$ROOT/qemu/bench/guest/programs.sh" "${options[@]}" >"$RESULTS"
! is_chosen recovery || time_recovery
say "The counts are in $RESULTS"
awk -f "$ROOT/qemu/bench/programs.awk" "$RESULTS" || die "a target was missed"
