# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the scripts that run on the host share: paths, messages and the cache.

set -euo pipefail
shopt -s inherit_errexit nullglob

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck disable=SC2034 # for the scripts
BUILD=$ROOT/build
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/dm-cflru
PATH=$PATH:/usr/sbin:/sbin

# use_arch KERNEL: takes the guest's architecture from the name of its kernel.
use_arch()
{
	case $1 in
	arm64 | armhf) GUEST_ARCH=$1 ;;
	*) GUEST_ARCH=x86_64 ;;
	esac
	# shellcheck source=qemu/arch/x86_64.sh
	. "$ROOT/qemu/arch/$GUEST_ARCH.sh"
}

use_arch 6.12

# The variables given to the top Makefile are not meant for the kernel's.
unset MAKEFLAGS MAKELEVEL MFLAGS

say()
{
	echo "$*" >&2
}

die()
{
	say "${0##*/}: $*"
	exit 1
}

# usage: prints the comment at the top of the running script.
usage()
{
	sed -n '4,/^$/s/^# \?//p' "$0"
}

# need GROUP|PACKAGE...: installs what is missing; packages.sh has the groups.
need()
{
	"$ROOT/qemu/packages.sh" "$@" >&2
}

# make_scratch: sets SCRATCH to a directory that goes when the script ends.
make_scratch()
{
	SCRATCH=$(mktemp -d --tmpdir dm-cflru.XXXXXX)
	trap 'rm -rf "$SCRATCH"' EXIT
}

# locked FILE COMMAND...: runs COMMAND while no one else holds FILE.
locked()
(
	mkdir -p "$(dirname "$1")"
	exec 8>"$1"
	flock 8
	"${@:2}"
)

# digest: a short hash of the standard input.
digest()
{
	sha256sum | cut -c 1-12
}

fill_entry()
{
	local entry=$1

	[[ ! -e $entry/.complete ]] || return 0
	rm -rf "$entry"
	mkdir "$entry"
	cd "$entry"
	"${@:2}"
	sync -f .
	touch .complete
}

# cached NAME COMMAND...: prints the path of the cache entry NAME, which
# COMMAND fills, in an empty directory, unless it has been run to its end
# before.  Several checkouts share the cache, so a complete entry never
# changes: whatever it depends on belongs in its name.
cached()
{
	local entry=$CACHE/$1

	if [[ ! -e $entry/.complete ]]; then
		locked "$CACHE/locks/$1" fill_entry "$entry" "${@:2}" >&2
	fi
	echo "$entry"
}
