#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/root-test.sh [prepare|run [PART...]]
#
# Tests `cflructl root` as it is used: Debian with systemd, on a card that is laid
# out as a Raspberry Pi's, on QEMU's SD host, with 512 MiB of RAM.  Prints TAP.
# `prepare` only makes the card's image, in build/root, and `run` only boots it.
#
# The parts are enable, board, cuts, kernels, rescue, grow and undo.  Each goes on
# with the card as the one before has left it.  CUTS=10 is the number of power cuts
# in each mode, and SEED picks their times.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/card.sh
. "$ROOT/qemu/lib/card.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"
# shellcheck source=qemu/lib/launch.sh
. "$ROOT/qemu/lib/launch.sh"

OUT=$BUILD/root
CARD=$OUT/card.img
CFLRUCTL=$ROOT/userspace/cflructl
LATE=modprobe.blacklist=sdhci_pci

# Counting serves only to skip idle time here, and the plain CPU is faster to emulate.
ARCH_CPU_COUNTED=$ARCH_CPU_EMULATED

# The ledger gets a row a second.  A commit of the journal is allowed five.
MAY_LOSE=$((60 + 5))

# The rows that the ledger must have at the next boot are kept beside the card.
ROWS=$OUT/rows

# start STAGE [KERNEL_ARGUMENT...]: boots in the background, and sets BOOTED.  As on a board
# without a clock, the time is long ago.  The guest's own time is counted, not the host's.
start()
{
	GUEST+=([kernel]=${BOOT_KERNEL:-6.1} [memory]=512M [cpus]=counted [limit]=600)
	GUEST+=([initrd]=${INITRAMFS:-$SCRATCH/initramfs} [console]=$OUT/console.$1 [serial]=stdio)
	GUEST[append]="root=PARTUUID=$DISK_ID-02 rootfstype=ext4 fsck.repair=yes rootwait"
	GUEST[append]+=" systemd.unit=boot-test.service systemd.show_status=no"
	GUEST[append]+=" test.stage=$1 test.rows=$(<"$ROWS") ${*:2}"
	read_initramfs "$CARD" "${GUEST[kernel]}" "$SCRATCH/initramfs"
	truncate -s 0 "$SCRATCH/said" "${GUEST[console]}"
	launch -device sdhci-pci -device sd-card,drive=card \
		-drive "if=none,id=card,format=raw,cache=unsafe,file=$CARD" \
		-rtc "base=${CLOCK:-2000-01-01},clock=vm" -pidfile "$SCRATCH/pid" \
		-serial "file:$SCRATCH/said" <"${KEYBOARD:-/dev/null}" >"${GUEST[console]}" &
	BOOTED=$!
}

# await PATTERN [FILE [COUNT]]: until the guest has said so, or has stopped.
await()
{
	until (($(grep -ac "$1" "${2:-$SCRATCH/said}") >= ${3:-1})); do
		kill -0 "$BOOTED" 2>/dev/null || die "no '$1' from the guest; see ${GUEST[console]}"
		sleep 0.1
	done
}

cut_power()
{
	kill -KILL "$(<"$SCRATCH/pid")"
	wait "$BOOTED" || true
}

# report STAGE ROWS_THAT_MAY_BE_LOST
report()
{
	local committed

	grep -aE '^((not )?ok|# )' "$SCRATCH/said" | grep -av '^# \(committed\|end of\) ' |
		renumber $((CHECKS + 1)) >"$SCRATCH/tap" || true
	cat "$SCRATCH/tap"
	CHECKS=$((CHECKS + $(grep -cE '^(not )?ok' "$SCRATCH/tap" || true)))
	CHECKS_FAILED=$((CHECKS_FAILED + $(grep -c '^not ok' "$SCRATCH/tap" || true)))
	grep -aq "^# end of $1" "$SCRATCH/said" || die "$1 did not finish; see ${GUEST[console]}"
	if first_fault -e 'ordering cycle' -e 'EXT4-fs error'; then
		die "the guest reported a fault; see ${GUEST[console]}"
	fi

	committed=$(sed -n 's/^# committed \([0-9]*\)\r$/\1/p' "$SCRATCH/said" | tail -n 1)
	if ((${committed:-0} - $2 > $(<"$ROWS"))); then
		echo $((committed - $2)) >"$ROWS"
	fi
}

# card_is clean|sealed|none|any: and a copy of it passes e2fsck, once it is recovered.
card_is()
{
	local copy=$SCRATCH/root.img

	read_root "$CARD" "$copy"
	if [[ $1 == none ]]; then
		exits 3 'no journal' "$CFLRUCTL" journal info "$copy" || return
	elif [[ $1 != any ]]; then
		exits 0 ",$1," "$CFLRUCTL" journal info "$copy" --output csv || return
	fi
	"$CFLRUCTL" journal recover "$copy" && e2fsck -p -E journal_only "$copy" &&
		e2fsck -fn "$copy"
}

# boot STATE STAGE [KERNEL_ARGUMENT...]: the guest stops by itself, and leaves the card in STATE.
boot()
{
	start "${@:2}"
	wait "$BOOTED" || die "the guest did not stop; see ${GUEST[console]}"
	report "$2" 0
	check "$2: the card's journal is $1, and e2fsck is content" card_is "$1"
}

# cut_boot STATE ROWS_THAT_MAY_BE_LOST STAGE [KERNEL_ARGUMENT...]: the same, but the power goes.
cut_boot()
{
	start "${@:3}" "test.seconds=$((5 + $2 + RANDOM % 60))"
	await "^# end of $3"
	cut_power
	report "$3" "$2"
	check "$3: the card's journal is $1, and e2fsck is content" card_is "$1"
}

part_enable()
{
	cp --sparse=always "$OUT/fresh.img" "$CARD"
	echo 0 >"$ROWS"
	CLOCK=utc boot none enable
}

part_board()
{
	boot clean board "$LATE" test.seconds=3600
}

part_cuts()
{
	local round variants=("" "$LATE" "root=UUID=$ROOT_UUID" "root=UUID=$ROOT_UUID $LATE")

	for ((round = 0; round < ${CUTS:-10}; round++)); do
		cut_boot sealed 0 cut_kept "${variants[round % 4]}"
	done
	boot clean delay
	for ((round = 0; round < ${CUTS:-10}; round++)); do
		cut_boot sealed "$MAY_LOSE" cut_delayed "${variants[round % 4]}"
	done
}

part_kernels()
{
	cut_boot sealed 0 new_kernel
	BOOT_KERNEL=6.12 boot clean no_module
	boot clean forced_reboot
	cut_boot sealed "$MAY_LOSE" cut_delayed
	boot clean turned_off cflru.root=off
	cut_boot sealed "$MAY_LOSE" cut_delayed
}

# On a copy of the sealed card, whose journal has lost its header.
part_rescue()
{
	local sealed=$CARD CARD=$SCRATCH/damaged.img KEYBOARD=$SCRATCH/keyboard
	local device=/dev/mmcblk0p2

	cp --sparse=always "$sealed" "$CARD"
	dd if=/dev/zero of="$CARD" bs=4K seek=$(((CARD_SIZE - 32) * 256)) count=1 conv=notrunc \
		status=none
	cp --sparse=always "$CARD" "$SCRATCH/before.img"
	mkfifo "$KEYBOARD"
	exec 7<>"$KEYBOARD"

	# The harness's panic=-1 would have the initramfs reboot, and start no shell.
	start rescued panic=
	await '(initramfs)' "${GUEST[console]}"
	check "a failed recovery stops in a shell, with instructions" \
		grep -a "cflructl journal recover --force $device" "${GUEST[console]}"
	echo exit >&7
	await '(initramfs)' "${GUEST[console]}" 2
	check "leaving the shell does not let fsck at the card" cmp "$SCRATCH/before.img" "$CARD"
	echo "cflructl journal recover --force $device && e2fsck -fy $device; exit" >&7
	wait "$BOOTED" || die "the guest did not stop; see ${GUEST[console]}"
	exec 7>&-
	report rescued 0
	check "rescued: e2fsck is content" card_is clean
	rm "$CARD" "$SCRATCH/before.img"
}

part_grow()
{
	truncate -s $((2 * CARD_SIZE))M "$CARD"
	sfdisk -q -N 2 "$CARD" <<<,+1GiB
	cut_boot sealed "$MAY_LOSE" grown
}

part_undo()
{
	read_initramfs "$CARD" 6.1 "$SCRATCH/stale"
	cut_boot none 0 disable
	boot none enable_again

	# If fsck has much to mend then, that boot is bare, and the next one shrinks.
	start after_cut_shrink
	await '^resize2fs ' "${GUEST[console]}"
	cut_power
	boot any after_cut_shrink

	cut_boot none 0 remove
	boot none removed
	INITRAMFS=$SCRATCH/stale cut_boot clean 0 stale_initramfs
}

run()
{
	local part

	[[ -e $OUT/fresh.img ]] || die "there is no image: run '$0 prepare' first"
	make -s -C "$ROOT/userspace" -j "$(nproc)" all >&2
	RANDOM=${SEED:-1}
	(($#)) || set -- enable board cuts kernels rescue grow undo
	for part; do
		declare -F "part_$part" >/dev/null || die "$(usage)"
		"part_$part"
	done
	finish
}

clean_up()
{
	[[ -z $(jobs -r) ]] || cut_power
	rm -rf "$SCRATCH"
}

[[ ${1-} =~ ^(prepare|run|)$ ]] || die "$(usage)"
make_scratch
trap clean_up EXIT
[[ ${1-} == run ]] || make_card "$OUT/fresh.img"
[[ ${1-} == prepare ]] || run "${@:2}"
