# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Debian 12 with systemd, for the tests of the packages.  It is put together in the
# directory $TREE, and what that prints goes to $OUT/prepare.log.

# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"

DEBIAN_PACKAGES=systemd-sysv,udev,dmsetup,kmod,e2fsprogs,fdisk,initramfs-tools
DEBIAN_PACKAGES+=,dkms,libelf1,libarchive13,libjson-c5,libext2fs2,sqlite3,rrdtool,jq

bootstrap()
{
	say "Making a Debian 12 system, once; this takes some minutes"
	unshare --mount debootstrap --variant=minbase --include="$DEBIAN_PACKAGES" bookworm root \
		"$(debian_mirror)"
}

# inside COMMAND...: runs it in the guest's tree, with a /proc that only it sees.
inside()
{
	unshare --mount --pid --fork --root="$TREE" --mount-proc \
		env -i PATH=/usr/sbin:/usr/bin "$@" >>"$OUT/prepare.log" 2>&1 ||
		die "$1 failed in the guest's tree:"$'\n'"$(tail -n 30 "$OUT/prepare.log")"
}

# copy_kernel KERNEL DIRECTORY: with the modules that these guests need.  Prints its release.
copy_kernel()
{
	local kernel release

	kernel=$("$ROOT/qemu/kernel.sh" "$1")
	release=$(basename "$kernel"/lib/modules/*)
	mkdir -p "$2/usr/lib/modules/$release"
	cp -a "$kernel/boot" "$2"
	(cd "$kernel/lib/modules/$release" && cp -a --parents modules.* kernel/{arch,crypto,lib} \
		kernel/drivers/{block,md,mmc,virtio} kernel/drivers/dax* \
		kernel/fs/{ext4,fat,jbd2,nls} kernel/fs/mbcache.ko* "$2/usr/lib/modules/$release")
	echo "$release"
}

add_kernel_and_module()
{
	local kernel release

	kernel=$("$ROOT/qemu/kernel.sh" 6.1)
	release=$(copy_kernel 6.1 "$TREE")
	cp -a "$kernel/usr" "$TREE"
	cp -a "$kernel/lib/modules/$release"/{build,source} "$TREE/lib/modules/$release"
	sed -i 's|^include .*/usr/src/|include /usr/src/|' \
		"$TREE/usr/src/linux-headers-$release/Makefile"
	inside depmod "$release"

	say "Installing the DKMS package, which compiles the module"
	cp "$SCRATCH"/debs/dm-cflru-dkms_*.deb "$TREE/root"
	inside sh -c 'dpkg -i /root/dm-cflru-dkms_*.deb'
}

# An emulated CPU would take too long to compile the module, so the DKMS package is installed
# here.  The result is kept in build/debian for as long as the package holds the same.
system_with_module()
{
	local base stamp TREE=$BUILD/debian/root

	base=$(cached "debian-$(digest <<<"$DEBIAN_PACKAGES")" bootstrap)
	stamp=$({
		echo "$base" "$("$ROOT/qemu/kernel.sh" 6.1)"/boot/*
		dpkg-deb --fsys-tarfile "$SCRATCH"/debs/dm-cflru-dkms_*.deb | tar -xO
		dpkg-deb --ctrl-tarfile "$SCRATCH"/debs/dm-cflru-dkms_*.deb | tar -xO
	} | digest)
	if [[ ! -e $BUILD/debian/$stamp ]]; then
		rm -rf "$BUILD/debian"
		mkdir "$BUILD/debian"
		cp -a "$base/root" "$TREE"
		rm -f "$TREE"/var/cache/apt/archives/*.deb
		add_kernel_and_module
		touch "$BUILD/debian/$stamp"
	fi
	echo "$TREE"
}

# add_test SCRIPT: systemd runs it in each boot, and reboots after it.
add_test()
{
	local units=$TREE/etc/systemd/system

	cp "$1" "$ROOT/qemu/lib/check.sh" "$TREE/root"
	mkdir -p "$TREE/var/log/journal" "$units/emergency.service.d"
	cat >"$units/boot-test.service" <<-END
		[Service]
		Type=oneshot
		ExecStart=/root/${1##*/}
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

# make_tree SCRIPT: sets TREE, and empties OUT.  The tools package is in /root, not yet installed.
make_tree()
{
	local system

	((EUID == 0)) || die "debootstrap takes root's rights: run 'sudo make test-boot'"
	need guest boot
	rm -rf "$OUT"
	mkdir -p "$OUT"
	"$ROOT/packaging/deb.sh" "$SCRATCH/debs" >&2
	system=$(system_with_module)
	TREE=$SCRATCH/root
	cp -a "$system" "$TREE"
	cp "$SCRATCH"/debs/cflructl_*.deb "$TREE/root"
	add_test "$1"
}

# make_first_initramfs DRIVER...: in the tree's /boot.  The host's devices must play no part.
make_first_initramfs()
{
	printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 RESUME=none FSTYPE=ext4 \
		>"$TREE/etc/initramfs-tools/conf.d/test"
	printf '%s\n' "$@" ext4 crc32c_generic >"$TREE/etc/initramfs-tools/modules"
	inside update-initramfs -c -k all
}

# renumber FIRST: each boot counts its cases from 1.
renumber()
{
	tr -d '\r' | awk -v next_case="$1" '/^(not )?ok / { sub(/[0-9]+/, next_case++) } 1'
}
