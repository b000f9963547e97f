#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/kernel.sh 6.1|6.12|debug|arm64-16k|armhf|source
#
# Prints the directory of a kernel in the cache, after fetching or building it
# if it is not there.  A kernel has an uncompressed `vmlinux`, its modules in
# `lib/modules` and a tree to build modules against in `build`.  The ARM ones
# have only `build`.  `source` is Debian's source of 6.12.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"

DEBUG_CONFIG=$ROOT/qemu/debug-kernel.config

# fetch_headers VERSION FLAVOUR
fetch_headers()
{
	local headers common kbuild

	headers=$(dependencies "linux-headers-$2" "^linux-headers-$1\.")
	common=$(dependencies "$headers" '^linux-headers-.*-common$')
	kbuild=$(dependencies "$headers" '^linux-kbuild-')
	unpack "$headers" "$common"
	DEB_ARCH=$(dpkg --print-architecture) unpack "$kbuild"
	ln -s "usr/src/$headers" build
	echo "include $PWD/usr/src/$common/Makefile" >build/Makefile
}

# le32 FILE OFFSET
le32()
{
	od -An -tu4 -j "$2" -N 4 "$1"
}

# An emulated CPU takes seconds to decompress a kernel, so QEMU gets the ELF
# file.  Documentation/arch/x86/boot.rst says where a bzImage holds it.
decompress_image()
{
	local image=$1 start length tool=xz

	start=$(((($(le32 "$image" 0x1f1) & 0xff) + 1) * 512))
	start=$((start + $(le32 "$image" 0x248)))
	length=$(($(le32 "$image" 0x24c) - 4))
	if grep -q '^CONFIG_KERNEL_ZSTD=y' build/.config; then
		tool=zstd
	fi
	dd if="$image" iflag=skip_bytes,count_bytes skip="$start" \
		count="$length" bs=1M status=none | "$tool" -dc >vmlinux
}

# fetch_kernel VERSION FLAVOUR
fetch_kernel()
{
	local image

	need module guest
	fetch_headers "$@"
	image=$(basename "$(readlink build)")
	unpack "${image/headers/image}"
	decompress_image boot/vmlinuz-*
}

fetch_source()
{
	need module
	unpack linux-source-6.12
	mv usr/src/linux-source-6.12.tar.xz .
	rm -r usr
	xz -T0 -dc linux-source-6.12.tar.xz | tar -x --strip-components=1
	rm linux-source-6.12.tar.xz
}

build_debug_kernel()
{
	local source lost

	need module debug guest
	source=$(cached source-6.12 fetch_source)
	say "Building the debug kernel, once; this takes about 15 minutes of CPU time"
	make -s -C "$source" O="$PWD/build" KCONFIG_ALLCONFIG="$DEBUG_CONFIG" \
		allnoconfig
	if lost=$(grep ^CONFIG_ "$DEBUG_CONFIG" | grep -vxFf build/.config); then
		die "the debug kernel's configuration did not take: $lost"
	fi
	make -s -C build -j "$(nproc)" vmlinux modules
	make -s -C build INSTALL_MOD_PATH="$PWD" modules_install
	ln -s build/vmlinux vmlinux
}

case ${1-} in
6.1)
	cached kernel-6.1 fetch_kernel 6.1 amd64
	;;
6.12)
	cached kernel-6.12 fetch_kernel 6.12 6.12-amd64
	;;
debug)
	cached "kernel-debug-$(grep ^CONFIG_ "$DEBUG_CONFIG" | sort | digest)" \
		build_debug_kernel
	;;
arm64-16k)
	DEB_ARCH=arm64 cached headers-arm64-16k fetch_headers 6.12 6.12-arm64-16k
	;;
armhf)
	DEB_ARCH=armhf cached headers-armhf fetch_headers 6.12 6.12-armmp
	;;
source)
	cached source-6.12 fetch_source
	;;
*)
	die "there is no kernel '${1-}': choose 6.1, 6.12 or debug"
	;;
esac
