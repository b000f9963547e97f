#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/promtool.sh ARGUMENT...
#
# Runs Prometheus's promtool, from the path or else from the cache.  Its package
# is only unpacked, since installing it would start a server.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"

fetch()
{
	DEB_SUITE=bookworm DEB_ARCH=$(dpkg --print-architecture) unpack prometheus
	mv usr/bin/promtool .
	rm -r usr
}

command -v promtool >/dev/null || PATH+=:$(cached promtool fetch)
exec promtool "$@"
