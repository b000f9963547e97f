#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/boot-test.sh [prepare|run]
#
# Tests the packages in a Debian guest with systemd and udev, over three boots:
# install and configure, write, verify.  Prints TAP.  `prepare` only makes the
# disk image, in build/boot, and `run` only boots it.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/debian.sh
. "$ROOT/qemu/lib/debian.sh"
# shellcheck source=qemu/lib/launch.sh
. "$ROOT/qemu/lib/launch.sh"

OUT=$BUILD/boot

prepare()
{
	make_tree "$ROOT/qemu/guest/boot.sh"
	echo '/dev/vda / ext4 defaults 0 0' >"$TREE/etc/fstab"

	# The initramfs runs udev without our rules, as on a user's machine.
	make_first_initramfs virtio_pci virtio_blk
	mv "$TREE"/boot/initrd.img-* "$OUT/initrd"
	mke2fs -q -t ext4 -d "$TREE" "$OUT/root.img" 2G
}

# boot STAGE: the guest's results go to $SCRATCH/tap.STAGE.
boot()
{
	GUEST+=([kernel]=6.1 [memory]=512M [initrd]=$OUT/initrd [console]=$OUT/console.$1)
	GUEST[append]="root=/dev/vda rw systemd.unit=boot-test.service stage=$1"
	GUEST[append]+=' systemd.journald.forward_to_console systemd.show_status=no'
	launch -drive "if=virtio,format=raw,cache=unsafe,file=$SCRATCH/root.img" \
		-drive "if=virtio,format=raw,cache=unsafe,file=$SCRATCH/card.img" \
		-serial "file:$SCRATCH/tap.$1" </dev/null
}

run()
{
	local stage cases=0

	[[ -e $OUT/root.img ]] || die "there is no image: run '$0 prepare' first"
	cp --sparse=always "$OUT/root.img" "$SCRATCH"
	truncate -s 256M "$SCRATCH/card.img"
	for stage in configure write verify; do
		boot "$stage" || die "the guest did not stop; see $OUT/console.$stage"
		renumber $((cases + 1)) <"$SCRATCH/tap.$stage" | tee -a "$SCRATCH/tap"
		grep -q "^# end of $stage" "$SCRATCH/tap" ||
			die "the guest did not finish; see $OUT/console.$stage"
		cases=$(grep -cE '^(not )?ok' "$SCRATCH/tap")
		if first_fault -e 'ordering cycle'; then
			die "the guest reported a fault; see $OUT/console.$stage"
		fi
	done
	echo "1..$cases"
	! grep -q '^not ok' "$SCRATCH/tap" || die "a check failed; the consoles are in $OUT"
}

[[ ${1-} =~ ^(prepare|run|)$ ]] || die "$(usage)"
make_scratch
[[ ${1-} == run ]] || prepare
[[ ${1-} == prepare ]] || run
