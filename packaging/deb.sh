#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: packaging/deb.sh DIRECTORY [arm64|armhf]
#
# Builds the Debian packages from a copy of the files that git tracks, checks
# them with lintian, and puts them in DIRECTORY.  With an architecture, it
# cross-builds the package of cflructl alone, for Debian 12 and later.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"
# shellcheck source=qemu/lib/sysroot.sh
. "$ROOT/qemu/lib/sysroot.sh"

# The libraries are in the sysroot, where dpkg does not see them.  The man page
# is made of cflructl's help, so that takes one which runs here.
prepare_cross_build()
{
	use_arch "$1"
	use_sysroot
	locked "$BUILD/.lock" make -s -C "$ROOT" -j "$(nproc)" tools >&2
	export NATIVE_CFLRUCTL=$ROOT/userspace/cflructl LIBRARY_DIR=$SYSROOT/usr/lib/$ARCH_TRIPLET
	options=(--build=any --host-arch "$DEB_ARCH" --no-check-builddeps)
}

(($# == 1)) || [[ $# == 2 && $2 =~ ^arm(64|hf)$ ]] || die "$(usage)"
need tools deb
options=(--build=binary)
(($# == 1)) || prepare_cross_build "$2"
make_scratch
mkdir -p "$SCRATCH/dm-cflru" "$1"
git -C "$ROOT" ls-files -z | tar -C "$ROOT" --null -T - -c | tar -C "$SCRATCH/dm-cflru" -x

say "Building the packages"
env -C "$SCRATCH/dm-cflru" dpkg-buildpackage "${options[@]}" --no-sign >"$SCRATCH/log" 2>&1 ||
	die "dpkg-buildpackage failed:"$'\n'"$(tail -n 40 "$SCRATCH/log")"
lintian --allow-root --display-info --fail-on error,warning "$SCRATCH"/*.changes
cp "$SCRATCH"/*.deb "$1"
ls "$1"/*.deb
