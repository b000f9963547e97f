#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/kernel.sh 6.1|6.12|latest|debug|arm64|armhf|source
#
# Prints the directory of a kernel in the cache, after fetching or building it
# if it is not there.  A kernel has an image for QEMU in `vmlinux`, its modules
# in `lib/modules` and a tree to build modules against in `build`.  `source` is
# Debian's source of 6.12.
#
# `latest` is the newest kernel in Debian's archive.  All others are Debian 12's,
# and the ARM ones are its 6.12.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"

DEB_SUITE=bookworm
LATEST_SUITE=trixie-backports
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

# fetch_kernel VERSION FLAVOUR
fetch_kernel()
{
	local image

	need module guest
	fetch_headers "$@"
	image=$(basename "$(readlink build)")
	unpack "${image/headers/image}"
	arch_boot_image boot/vmlinuz-* build/.config >vmlinux
}

# fetch_toolchain HEADERS: the compiler that built that kernel, and what it and
# the kernel's own build tools need.
fetch_toolchain()
{
	local compiler kbuild packages

	compiler=$(dependencies "$1" '^gcc-')
	kbuild=$(dependencies "$1" '^linux-kbuild-')
	packages=$(with_dependencies "$compiler" "$kbuild")
	# shellcheck disable=SC2086 # a list of names
	unpack $packages
	use_own_libraries usr/bin usr/libexec "usr/lib/$kbuild"
	ln -s "$ARCH_TRIPLET-as" usr/bin/as # or the compiler would take the host's
}

fetch_latest()
{
	local headers packages

	need module guest
	headers=$(dependencies "linux-headers-$DEB_ARCH" '^linux-headers-[0-9]')
	fetch_toolchain "$headers"

	# Debian splits a kernel into ever more packages, each named for its version.
	packages=$(with_dependencies "$headers" "${headers/headers/image}" |
		grep -E '^linux-[a-z]+-[0-9]' | grep -v '^linux-kbuild-')
	# shellcheck disable=SC2086 # a list of names
	unpack $packages
	mkdir -p lib
	mv usr/lib/modules lib
	ln -s "usr/src/$headers" build
	sed -i -e "s|/usr/src/|$PWD&|" -e "1i export PATH := $PWD/usr/bin:\$(PATH)" build/Makefile
	arch_boot_image lib/modules/*/vmlinuz build/.config >vmlinux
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

use_arch "${1-}"
case ${1-} in
6.1)
	cached kernel-6.1 fetch_kernel 6.1 "$DEB_ARCH"
	;;
6.12)
	cached kernel-6.12 fetch_kernel 6.12 "6.12-$DEB_ARCH"
	;;
latest)
	DEB_SUITE=$LATEST_SUITE cached kernel-latest fetch_latest
	;;
debug)
	cached "kernel-debug-$(grep ^CONFIG_ "$DEBUG_CONFIG" | sort | digest)" \
		build_debug_kernel
	;;
arm64)
	cached kernel-arm64 fetch_kernel 6.12 6.12-arm64-16k
	;;
armhf)
	cached kernel-armhf fetch_kernel 6.12 6.12-armmp
	;;
source)
	cached source-6.12 fetch_source
	;;
*)
	die "there is no kernel '${1-}': choose 6.1, 6.12, latest, debug, arm64 or armhf"
	;;
esac
