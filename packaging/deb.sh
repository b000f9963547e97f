#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: packaging/deb.sh DIRECTORY
#
# Builds the Debian packages from a copy of the files that git tracks, checks
# them with lintian, and puts them in DIRECTORY.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"

(($# == 1)) || die "$(usage)"
need tools deb
make_scratch
mkdir -p "$SCRATCH/dm-cflru" "$1"
git -C "$ROOT" ls-files -z | tar -C "$ROOT" --null -T - -c | tar -C "$SCRATCH/dm-cflru" -x

say "Building the packages"
if ! (cd "$SCRATCH/dm-cflru" && dpkg-buildpackage -b --no-sign) >"$SCRATCH/log" 2>&1; then
	die "dpkg-buildpackage failed:"$'\n'"$(tail -n 40 "$SCRATCH/log")"
fi
lintian --allow-root --display-info --fail-on error,warning "$SCRATCH"/*.changes
cp "$SCRATCH"/*.deb "$1"
ls "$1"/*.deb
