#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/boot-test.sh [prepare|run]
#
# Tests the packages in a Debian guest with systemd and udev, over three boots:
# install and configure, write, verify.  Prints TAP.  `prepare` only makes the
# disk image, in build/boot, and `run` only boots it.
#
# An emulated CPU would take too long to compile the module, so the DKMS package
# is installed while the image is still a directory.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"
# shellcheck source=qemu/lib/launch.sh
. "$ROOT/qemu/lib/launch.sh"

PACKAGES=systemd-sysv,udev,dmsetup,kmod,e2fsprogs,fdisk,initramfs-tools
PACKAGES+=,dkms,libelf1,libarchive13,libjson-c5,libext2fs2
OUT=$BUILD/boot

bootstrap()
{
	say "Making a Debian 12 system, once; this takes some minutes"
	unshare --mount debootstrap --variant=minbase --include="$PACKAGES" bookworm root \
		"$(debian_mirror)"
}

# inside COMMAND...: runs it in the guest's tree, with a /proc that only it sees.
inside()
{
	unshare --mount --pid --fork --root="$tree" --mount-proc \
		env -i PATH=/usr/sbin:/usr/bin "$@" >>"$OUT/prepare.log" 2>&1 ||
		die "$1 failed in the guest's tree:"$'\n'"$(tail -n 30 "$OUT/prepare.log")"
}

add_kernel()
{
	local kernel release modules

	kernel=$("$ROOT/qemu/kernel.sh" 6.1)
	release=$(basename "$kernel"/lib/modules/*)
	modules=$tree/lib/modules/$release
	cp -a "$kernel/usr" "$kernel/boot" "$tree"
	sed -i 's|^include .*/usr/src/|include /usr/src/|' \
		"$tree/usr/src/linux-headers-$release/Makefile"
	mkdir -p "$modules"
	(cd "$kernel/lib/modules/$release" && cp -a --parents build source modules.* \
		kernel/{arch,crypto,lib,drivers/{block,dax,md,virtio},fs/{ext4,jbd2,mbcache.ko}} \
		"$modules")
	inside depmod "$release"

	# The initramfs runs udev without our rules, as on a user's machine.
	printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 RESUME=none \
		>"$tree/etc/initramfs-tools/conf.d/test"
	printf '%s\n' virtio_pci virtio_blk ext4 crc32c_generic >"$tree/etc/initramfs-tools/modules"
	inside mkinitramfs -o /initrd "$release"
	mv "$tree/initrd" "$OUT"
}

add_test()
{
	local units=$tree/etc/systemd/system

	cp "$ROOT/qemu/guest/boot.sh" "$ROOT/qemu/lib/check.sh" "$tree/root"
	echo '/dev/vda / ext4 defaults 0 0' >"$tree/etc/fstab"
	mkdir -p "$tree/var/log/journal" "$units/emergency.service.d"
	cat >"$units/boot-test.service" <<-END
		[Service]
		Type=oneshot
		ExecStart=/root/boot.sh
		StandardOutput=file:$ARCH_SECOND_TTY
		[Unit]
		Requires=basic.target
		After=basic.target
		SuccessAction=reboot
		FailureAction=reboot
	END
	printf '[Service]\nExecStartPre=\nExecStart=\nExecStart=poweroff -ff\n' \
		>"$units/emergency.service.d/stop.conf"
}

prepare()
{
	local base tree=$SCRATCH/root

	((EUID == 0)) || die "debootstrap takes root's rights: run 'sudo make test-boot'"
	need guest boot
	base=$(cached "debian-$(digest <<<"$PACKAGES")" bootstrap)
	rm -rf "$OUT"
	mkdir -p "$OUT"
	cp -a "$base/root" "$tree"
	rm -f "$tree"/var/cache/apt/archives/*.deb
	"$ROOT/packaging/deb.sh" "$tree/root" >&2
	add_kernel
	add_test
	say "Installing the DKMS package, which compiles the module"
	inside sh -c 'dpkg -i /root/dm-cflru-dkms_*.deb'
	mke2fs -q -t ext4 -d "$tree" "$OUT/root.img" 2G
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

# renumber FIRST: each boot counts its cases from 1.
renumber()
{
	tr -d '\r' | awk -v next_case="$1" '/^(not )?ok / { sub(/[0-9]+/, next_case++) } 1'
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
