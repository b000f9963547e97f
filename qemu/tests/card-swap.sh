#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/card-swap.sh
#
# Swaps the card in a reader under a dirty cache, with QEMU's monitor, and holds
# the second card to what it was.  KERNEL picks the kernel.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

# The guest knows the readers by their SCSI ids, which are their places here.
READERS=(disk partition unnoticed)

# make_card FILE: 4 MiB of noise, with one partition of 2 MiB at 1 MiB.
make_card()
{
	{
		head -c 446 /dev/zero
		printf '\0\0\0\0\x83\0\0\0\0\x08\0\0\0\x10\0\0'
		head -c 48 /dev/zero
		printf '\x55\xaa'
		head -c $(((4 << 20) - 512)) /dev/urandom
	} >"$1"
}

# Carries out each of the guest's lines "monitor NUMBER COMMAND", and then writes
# NUMBER to the disk that the guest watches.
obey_guest()
{
	local first number command

	while read -r first number command; do
		echo "$first $number $command"
		[[ $first == monitor ]] || continue
		socat -t 60 - UNIX-CONNECT:socket <<<"$command" >>monitor.log
		echo "$number" | dd of=answer conv=notrunc status=none
	done
}

run_guest()
{
	local id options=(--qemu '-device virtio-scsi-pci')

	for id in "${!READERS[@]}"; do
		options+=(--qemu "-drive if=none,id=reader$id,format=raw,file=first$id"
			  --qemu "-device scsi-hd,drive=reader$id,scsi-id=$id,removable=on")
	done
	"$ROOT/qemu/run.sh" --kernel "${KERNEL:-6.12}" --selftests --module virtio_scsi \
		--monitor socket --disk answer --timeout 300 "${options[@]}" \
		"$ROOT/qemu/guest/card-swap.sh" | obey_guest
}

make_scratch
cd "$SCRATCH"
truncate -s 4K answer
make_card original
for id in "${!READERS[@]}"; do
	make_card "first$id"
	cp original "second$id"
done

check "after a swap all I/O fails, and the state and an event show it" run_guest
for id in "${!READERS[@]}"; do
	check "${READERS[id]}: the second card is untouched" cmp original "second$id"
done
finish
