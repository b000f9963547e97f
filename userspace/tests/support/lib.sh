# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests of the built tool. Source this, make checks, and end with "finish".
# The test runs in an empty directory of its own; $root is the top of the source tree.
set -u

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
# shellcheck source=qemu/lib/check.sh
. "$root/qemu/lib/check.sh"
CFLRUCTL=${CFLRUCTL:-$root/userspace/cflructl}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1

cflructl() {
	"$CFLRUCTL" "$@"
}
