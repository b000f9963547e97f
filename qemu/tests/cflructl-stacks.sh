#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/cflructl-stacks.sh
#
# Puts caches below LVM, btrfs and md, and on an SD card.  cflructl must say what
# needs doing there, and that must work.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

# Installed, these packages would change how the host boots.  It gets only their libraries.
need libaio1 libedit2 libdevmapper-event1.02.1 liblzo2-2
tools=$(cached stack-tools unpack lvm2 btrfs-progs mdadm)
paths_of_tools=$(find "$tools" -type f -path '*bin/*' \
	\( -name lvm -o -name btrfs -o -name mkfs.btrfs -o -name mdadm \))

make_scratch
cd "$SCRATCH"
truncate -s 4M card
check "cflructl's advice works for LVM, btrfs and md, and it knows an SD card" \
	"$ROOT/qemu/run.sh" --selftests --timeout 300 --program "$paths_of_tools" \
	--module 'btrfs raid1 sdhci-pci mmc_block' \
	--qemu '-drive if=none,id=card,format=raw,file=card' \
	--qemu '-device sdhci-pci -device sd-card,drive=card' "$ROOT/qemu/guest/cflructl-stacks.sh"
finish
