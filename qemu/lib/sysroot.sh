# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# An x86-64 guest borrows the host's programs and libraries.  An ARM guest takes
# them from a sysroot: Debian 12's packages for its architecture, unpacked in the
# cache.  cflructl and the selftests are compiled against the same.

# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"

# Where the guest's files come from.  Empty, it is the host.
SYSROOT=

SYSROOT_PACKAGES=(bash coreutils diffutils dmsetup dosfstools e2fsprogs mount sqlite3 tar
		  util-linux libc6-dev libarchive-dev libblkid-dev libdevmapper-dev
		  libjson-c-dev libsmartcols-dev libzstd-dev zlib1g-dev)

# dpkg-shlibdeps learns from DEBIAN/ which package each library belongs to.
unpack_with_symbols()
{
	local deb list

	download "$@"
	mkdir DEBIAN
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		dpkg-deb -e "$deb" control
		for list in shlibs symbols; do
			[[ ! -e control/$list ]] || cat "control/$list" >>"DEBIAN/$list"
		done
		rm -r "$deb" control
	done
}

# Merges /bin, /sbin and /lib into /usr, and keeps absolute links from leading to the host.
close_links()
{
	local directory link

	for directory in bin sbin lib; do
		cp -al "$directory" usr
		rm -r "$directory"
		ln -s "usr/$directory" .
	done
	find usr -lname '/*' | while read -r link; do
		ln -sfrT "$PWD$(readlink "$link")" "$link"
	done
}

# A compiler and a pkg-config under the names that cross builds look for.  The
# directories are named, or a C library for cross builds on the host would come first.
write_toolchain()
{
	local libraries=$PWD/usr/lib/$ARCH_TRIPLET

	mkdir toolchain
	cat >"toolchain/$ARCH_TRIPLET-gcc" <<-END
		#!/bin/sh
		exec $ARCH_TRIPLET-gcc-12 --sysroot="$PWD" -B"$libraries" -L"$libraries" \\
			-isystem "$PWD/usr/include/$ARCH_TRIPLET" -isystem "$PWD/usr/include" "\$@"
	END
	cat >"toolchain/$ARCH_TRIPLET-pkg-config" <<-END
		#!/bin/sh
		export PKG_CONFIG_SYSROOT_DIR="$PWD" PKG_CONFIG_LIBDIR="$libraries/pkgconfig"
		exec pkgconf "\$@"
	END
	chmod +x toolchain/*
}

# Most of fio's libraries give way to stand-ins, so what they need in turn is left out.
fill_sysroot()
{
	local packages

	packages=$({ with_dependencies "${SYSROOT_PACKAGES[@]}"; dependencies fio ^lib; } | sort -u)
	# shellcheck disable=SC2086 # a list of names
	unpack_with_symbols fio $packages
	close_links
	write_toolchain
}

# use_sysroot: for the architecture of use_arch.  Its compiler is then in PATH.
use_sysroot()
{
	local key

	need "$GUEST_ARCH"
	DEB_SUITE=bookworm
	key=$({ declare -f fill_sysroot unpack_with_symbols close_links write_toolchain
		echo "${SYSROOT_PACKAGES[@]}"; } | digest)
	SYSROOT=$(cached "sysroot-$DEB_ARCH-$key" fill_sysroot)
	PATH=$SYSROOT/toolchain:$PATH
}

# guest_programs NAME...: the paths of those that the guest can be given.
guest_programs()
{
	if [[ $SYSROOT ]]; then
		PATH=$SYSROOT/usr/bin:$SYSROOT/usr/sbin type -P "$@"
	else
		type -P "$@"
	fi
}

# What ldd would find, were it able to run the programs.
sysroot_libraries()
{
	local -A seen=()
	local hidden=${LD_LIBRARY_PATH:-/dev/null} name found

	echo "/lib/$ARCH_LOADER"
	while (($#)); do
		found=()
		while read -r name; do
			[[ -z ${seen[$name]-} && ! -e $hidden/$name ]] || continue
			seen[$name]=/usr/lib/$ARCH_TRIPLET/$name
			[[ -e $SYSROOT${seen[$name]} ]] || continue
			echo "${seen[$name]}"
			found+=("$SYSROOT${seen[$name]}")
		done < <(readelf -d "$@" 2>/dev/null | sed -n 's/.*(NEEDED).*\[\(.*\)\]$/\1/p')
		set -- "${found[@]}"
	done
}

# libraries PROGRAM...: the shared libraries that they load, as paths in the
# guest.  Those in a relative LD_LIBRARY_PATH are left out.
libraries()
{
	if [[ $SYSROOT ]]; then
		sysroot_libraries "$@"
	else
		{ ldd "$@" 2>/dev/null || true; } | sed -n 's|^\t\(.* => \)\?\(/.*\) (0x.*|\2|p'
	fi | sort -u
}

# copy_libraries DIRECTORY: those named on the standard input, to their places in it.
copy_libraries()
{
	sed 's|^/||' | env -C "$SYSROOT/" xargs -r cp -L --parents -t "$(realpath "$1")"
}
