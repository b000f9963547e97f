#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/cross-deb-test.sh arm64|armhf
#
# Cross-builds the package of cflructl, and runs the program in it in an ARM guest.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

has_manual()
{
	exits 0 '^\.SS "cflructl journal recover' zcat root/usr/share/man/man8/cflructl.8.gz
}

makes_a_cache()
{
	exits 0 '^cache,' "$ROOT/qemu/run.sh" --kernel "$1" --file root/usr/bin/cflructl --command '
		./cflructl nand create flash --size 16M timing=off &&
		./cflructl create cache /dev/mapper/flash --size 1M && ./cflructl list --output csv'
}

[[ ${1-} =~ ^arm(64|hf)$ ]] || die "$(usage)"
make_scratch
cd "$SCRATCH"
check "the package builds, and passes lintian" "$ROOT/packaging/deb.sh" . "$1"
package=(cflructl_*.deb)
((${#package[@]})) || finish
dpkg-deb -x "${package[0]}" root

check "it is for $1" prints "$1" dpkg-deb -f "${package[0]}" Architecture
check "it depends on its libraries, with their versions" \
	exits 0 'libc6 \(>= .*libdevmapper[0-9.]* \(>= ' dpkg-deb -f "${package[0]}" Depends
check "its manual has the commands" has_manual
check "its program makes a cache" makes_a_cache "$1"
finish
