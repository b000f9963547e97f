# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The guest's root file system is three archives, one after the other: the
# programs and a kernel's modules, both cached, and what one run brings along.

# shellcheck source=qemu/lib/sysroot.sh
. "$ROOT/qemu/lib/sysroot.sh"

# Taken from the host or the sysroot.  Everything else in the guest is busybox.
GUEST_PROGRAMS=(bash fio dmsetup sqlite3 mke2fs mkfs.ext4 e2fsck debugfs
		dumpe2fs resize2fs blkdiscard blkid blockdev fallocate flock
		fstrim losetup mkswap mount umount swapoff swapon cmp date dd stat
		tar timeout mkfs.vfat fsck.vfat)

# A kernel that lacks one of these, or has it built in, goes without.
GUEST_MODULES=(virtio_pci virtio_console virtio_blk brd null_blk loop
	       scsi_debug sd_mod virtio_scsi ext4 crc32c_generic dm-mod dm-crypt
	       dm-delay dm-flakey dm-log-writes dm-zero dm-cache dm-cache-smq
	       dm-writecache bcache aes_generic xts ecb cbc essiv sha256_generic
	       vfat nls_ascii nls_cp437 nls_iso8859-1 nls_utf8 zstd_compress)

# archive DIRECTORY: to the standard output.
archive()
{
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# Debian's fio links the clients of Ceph, Gluster and the like: 70 MB that the
# guest cannot use, and would relocate at each start of fio.  This builds, in
# DIRECTORY, stand-ins that have the names which fio imports, and abort.
stub_fio_libraries()
{
	local unused='lib(gfapi|ibverbs|nbd|pmem|pmemblk|rados|rbd|rdmacm)\.so'
	local fio=$1 prefix=${SYSROOT:+$ARCH_TRIPLET-} library

	mkdir "$2"
	"${prefix}nm" -Du "$fio" | sed 's/.* //' | sort >imported
	for library in $(libraries "$fio" | grep -E "/$unused"); do
		"${prefix}nm" -D --defined-only "$SYSROOT$library" |
			sed 's/.* //; s/@@/@/' | sort | comm -12 - imported >symbols
		{ echo 'STUB {};'; sed -n 's/.*@\(.*\)/\1 {};/p' symbols; } |
			sort -u >versions
		sed 's/@.*//; s/.*/void &(void) { __builtin_trap(); }/' symbols |
			"${prefix}gcc" -x c -shared -nostdlib -Wl,--version-script=versions \
				-o "$2/${library##*/}" -
	done
}

pack_programs()
{
	mkdir -p root/{dev,etc,in,mnt,out,proc,run,sys,tmp,usr/bin}
	ln -s usr/bin root/bin
	ln -s usr/bin root/sbin
	ln -s bin root/usr/sbin
	ln -s /proc/mounts root/etc/mtab
	echo 'root:x:0:0::/:/bin/bash' >root/etc/passwd
	cp "$SYSROOT/etc/mke2fs.conf" root/etc

	unpack busybox-static bcache-tools
	find . -path ./root -prune -o \( -name busybox -o -name make-bcache \) \
		-type f -path '*bin/*' -exec cp -t root/usr/bin {} +
	cp -L "$@" root/usr/bin
	stub_fio_libraries root/usr/bin/fio root/usr/lib
	LD_LIBRARY_PATH=root/usr/lib libraries root/usr/bin/* | copy_libraries root
	archive root >cpio
}

# programs_entry: the cache entry that holds the guest's programs.
programs_entry()
{
	local paths key

	mapfile -t paths < <(guest_programs "${GUEST_PROGRAMS[@]}")
	((${#paths[@]} == ${#GUEST_PROGRAMS[@]})) ||
		die "one of these programs is missing: ${GUEST_PROGRAMS[*]}"
	key=$({ declare -f pack_programs stub_fio_libraries; echo "$SYSROOT"
		stat -Lc '%Y' "${paths[@]}"; echo "${GUEST_PROGRAMS[@]}"; } | digest)
	cached "programs-$key" pack_programs "${paths[@]}"
}

# build_scsi_debug KERNEL_DIRECTORY: the selftests need it, and Debian's ARM kernels lack it.
build_scsi_debug()
{
	local source

	source=$("$ROOT/qemu/kernel.sh" source)
	mkdir scsi
	cp "$source"/drivers/scsi/{scsi_debug.c,scsi_logging.h,sd.h} scsi
	echo 'obj-m := scsi_debug.o' >scsi/Kbuild
	make -s -C "$1/build" M="$PWD/scsi" \
		CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES= modules
	cp scsi/scsi_debug.ko lib/modules/*/kernel
	rm -r scsi
}

# index_modules KERNEL_DIRECTORY: links to its modules, with modprobe's indexes.
index_modules()
{
	cp -rs "$1/lib/" .
	grep -q ^CONFIG_SCSI_DEBUG= "$1/build/.config" || build_scsi_debug "$1"
	depmod -b . "$(basename lib/modules/*)"
}

# pack_modules INDEX MODULE...: those named must exist, unlike GUEST_MODULES.
pack_modules()
{
	local index=$1 release resolve

	release=$(basename "$index"/lib/modules/*)
	resolve=(modprobe -C /dev/null -d "$index" -S "$release" -aD)
	"${resolve[@]}" -q "${GUEST_MODULES[@]}" >steps || true
	(($# == 1)) || "${resolve[@]}" "${@:2}" >>steps ||
		die "kernel $release lacks one of these modules: ${*:2}"
	mkdir root
	{
		echo "lib/modules/$release/modules."{builtin,builtin.modinfo,order}
		sed -n 's|^insmod .*/\(lib/modules/[^ ]*\).*|\1|p' steps | sort -u
	} | env -C "$index" xargs cp -L --parents -t "$PWD/root"
	find root -name '*.ko.xz' -exec xz -d {} +
	depmod -b root "$release"
	archive root >cpio
	rm -r root steps
}

# modules_entry KERNEL_DIRECTORY [MODULE...]: the cache entry that holds its
# usual modules, and these.
modules_entry()
{
	local index key

	key=$({ declare -f index_modules build_scsi_debug
		stat -c '%n %Y' "$1/.complete"; } | digest)
	index=$(cached "module-index-$key" index_modules "$1")
	key=$({ declare -f pack_modules; echo "$index"
		printf '%s\n' "${GUEST_MODULES[@]}" "${@:2}" | sort -u; } | digest)
	cached "modules-$key" pack_modules "$index" "${@:2}"
}

# make_initramfs PROGRAMS_ENTRY MODULES_ENTRY DIRECTORY: writes an initramfs that
# holds them, and the libraries of DIRECTORY's programs, to the standard output.
make_initramfs()
{
	local library executables

	mapfile -t executables < <(find "$3" -type f -executable ! -name '*.sh')
	libraries "${executables[@]}" | while read -r library; do
		[[ -e $1/root$library ]] || echo "$library"
	done | copy_libraries "$3"
	cat "$1/cpio" "$2/cpio"
	archive "$3"
}
