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

PACKAGES=systemd-sysv,udev,dmsetup,kmod,e2fsprogs,fdisk,initramfs-tools
PACKAGES+=,dkms,libelf1,libarchive13,libjson-c5
OUT=$BUILD/boot
BOOT_LIMIT=600

bootstrap()
{
	say "Making a Debian 12 system, once; this takes some minutes"
	unshare --mount debootstrap --variant=minbase --include="$PACKAGES" bookworm root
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
	cp "$kernel/vmlinux" "$OUT"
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

	cp "$ROOT/qemu/guest/boot.sh" "$tree/root"
	echo '/dev/vda / ext4 defaults 0 0' >"$tree/etc/fstab"
	mkdir -p "$tree/var/log/journal" "$units/emergency.service.d"
	cat >"$units/boot-test.service" <<-END
		[Service]
		Type=oneshot
		ExecStart=/root/boot.sh
		StandardOutput=file:/dev/ttyS1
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

# boot NUMBER: the guest's results go to $SCRATCH/tap.NUMBER.
boot()
{
	local accel=(-accel tcg) words='root=/dev/vda rw console=ttyS0 panic=-1 mitigations=off'

	words+=' no_timer_check cryptomgr.notests systemd.unit=boot-test.service'
	words+=' systemd.journald.forward_to_console systemd.show_status=no'
	[[ ! -w /dev/kvm ]] || accel=(-accel kvm "${accel[@]}")
	timeout --foreground "$BOOT_LIMIT" qemu-system-x86_64 "${accel[@]}" -smp 2 -m 512M \
		-nodefaults -no-user-config -nic none -display none -no-reboot \
		-kernel "$OUT/vmlinux" -initrd "$OUT/initrd" -append "$words stage=$1" \
		-drive "if=virtio,format=raw,cache=unsafe,file=$SCRATCH/root.img" \
		-drive "if=virtio,format=raw,cache=unsafe,file=$SCRATCH/card.img" \
		-serial "file:$OUT/console.$1" -serial "file:$SCRATCH/tap.$1" </dev/null
}

run()
{
	local stage

	[[ -e $OUT/root.img ]] || die "there is no image: run '$0 prepare' first"
	cp --sparse=always "$OUT/root.img" "$SCRATCH"
	truncate -s 256M "$SCRATCH/card.img"
	for stage in configure write verify; do
		boot "$stage" || die "the guest did not stop; see $OUT/console.$stage"
		tr -d '\r' <"$SCRATCH/tap.$stage" | tee -a "$SCRATCH/tap"
		grep -q "^# end of $stage" "$SCRATCH/tap" ||
			die "the guest did not finish; see $OUT/console.$stage"
		if grep -aE -f "$ROOT/selftests/kernel-faults" -e 'ordering cycle' \
			"$OUT/console.$stage"; then
			die "the guest reported a fault; see $OUT/console.$stage"
		fi
	done
	echo "1..$(grep -cE '^(not )?ok' "$SCRATCH/tap")"
	! grep -q '^not ok' "$SCRATCH/tap" || die "a check failed; the consoles are in $OUT"
}

[[ ${1-} =~ ^(prepare|run|)$ ]] || die "$(usage)"
make_scratch
[[ ${1-} == run ]] || prepare
[[ ${1-} == prepare ]] || run
