#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/packages.sh GROUP|PACKAGE...
#
# Installs those that are missing of these packages, and of these groups of
# them: tools, module, guest, test, debug, cross, arm64, armhf, lint, deb,
# bench and boot.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

# compiler ARCHITECTURE TRIPLET: the package of gcc 12 for that target.
compiler()
{
	if [[ $(dpkg --print-architecture 2>/dev/null) == "$1" ]]; then
		echo gcc-12
	else
		echo "gcc-12-$2"
	fi
}

# Nothing here may be a kernel or its headers: see lib/apt.sh.
declare -A PACKAGES=(
	[tools]="gcc make libc6-dev pkgconf libjson-c-dev libsmartcols-dev
		 libarchive-dev libdevmapper-dev libblkid-dev zlib1g-dev
		 libzstd-dev"
	[module]="gcc gcc-12 make libc6-dev libelf1 libssl3 perl xz-utils"
	[guest]="qemu-system-x86 cpio kmod zstd fio dmsetup e2fsprogs mount
		 dosfstools sqlite3 rsync binutils gcc"
	[test]="libcmocka-dev clang libclang-rt-dev gnuplot-nox jq man-db fio
		groff-base bzip2 xz-utils zip zstd perl socat strace"
	[debug]="bc bison flex libelf-dev libssl-dev perl"
	[cross]="$(compiler arm64 aarch64-linux-gnu) $(compiler armhf arm-linux-gnueabihf)"
	[arm64]="qemu-system-arm pkgconf $(compiler arm64 aarch64-linux-gnu)"
	[armhf]="qemu-system-arm pkgconf $(compiler armhf arm-linux-gnueabihf)"
	[lint]="clang-format clang-tidy shellcheck sparse perl git xz-utils"
	[deb]="build-essential debhelper dh-dkms git lintian"
	[bench]="valgrind time gnuplot-nox jq"
	[boot]="debootstrap fdisk mtools"
)

# Debian itself, Ubuntu, and what derives from either.
uses_apt()
{
	grep -qsE '^ID(_LIKE)?=.*\<(debian|ubuntu)\>' /etc/os-release
}

# missing PACKAGE...: prints those that no installed package is, or provides.
# Debian 13 has libssl3, for one, only as a name that libssl3t64 provides.
missing()
{
	local present package

	present=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides} \n' |
		sed -n 's/^installed//p' | tr ',\n' '  ')
	for package; do
		[[ $present == *" $package "* ]] || echo "$package"
	done
}

install_missing()
{
	local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq
		   -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0)
	local packages

	mapfile -t packages < <(missing "$@")
	((${#packages[@]})) || return 0
	say "Installing with apt-get: ${packages[*]}"
	if ((EUID)); then
		command -v sudo >/dev/null ||
			die "there is no sudo; as root, run: apt-get install ${packages[*]}"
		apt=(sudo "${apt[@]}")
	fi
	"${apt[@]}" update || say "Going on with the package lists at hand."
	"${apt[@]}" install -y --no-install-recommends --no-remove \
		"${packages[@]}" >/dev/null ||
		die "could not install ${packages[*]}"
}

# Other distributions name their packages otherwise, so nothing can be checked.
list_once()
{
	local stamp

	stamp=$BUILD/listed-$(digest <<<"$*")
	[[ ! -e $stamp ]] || return 0
	say "This is no Debian or Ubuntu, so nothing is installed.  You need what Debian calls:"
	fold -s <<<"$*" >&2
	mkdir -p "$BUILD"
	touch "$stamp"
}

(($#)) || die "$(usage)"
names=
for name; do
	names+=" ${PACKAGES[$name]-$name}"
done
mapfile -t wanted < <(grep -oE '[^[:space:]]+' <<<"$names" | sort -u)

if ! uses_apt; then
	list_once "${wanted[@]}"
elif [[ $(missing "${wanted[@]}") ]]; then
	locked "$CACHE/locks/install" install_missing "${wanted[@]}"
fi
