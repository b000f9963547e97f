#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/module.sh KERNEL [MAKE_ARGUMENT...]
#
# Builds build/KERNEL/dm-cflru.ko for a kernel of kernel.sh.  A compiler
# warning is an error, and on 6.12 so is one of W=1.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

# sources FIND_ACTION...
sources()
{
	(cd "$ROOT" && find Kbuild module -name Kbuild "$@" -o -name '*.[ch]' "$@")
}

# Before 6.13, Kbuild puts a module's objects beside its sources, so each
# kernel gets a tree of links to them.
link_sources()
{
	local tree=$1 file

	find "$tree" -xtype l -delete
	while read -r file; do
		[[ $tree/$file -ef $ROOT/$file ]] && continue
		mkdir -p "$(dirname "$tree/$file")"
		ln -sfr "$ROOT/$file" "$tree/$file"
	done < <(sources -print)
}

# Kbuild takes seconds to find that it has nothing to do, hence the stamp.
# Sparse (C=2) must repeat its findings, so it always runs.
build_module()
{
	local headers=$1/build tree=$2 state

	state=$({ echo "$@"; stat -c %Y "$1/.complete"; sources -printf '%p %C@\n'; } | digest)
	if [[ -e $tree/dm-cflru.ko && $* != *C=2* ]] && grep -qsx "$state" "$tree/.stamp"; then
		return
	fi
	rm -f "$tree/.stamp"
	link_sources "$tree"
	make -s -C "$headers" -j "$(nproc)" M="$tree" KCFLAGS=-Werror "${@:3}" modules
	echo "$state" >"$tree/.stamp"
}

(($#)) || die "$(usage)"
kernel=$("$ROOT/qemu/kernel.sh" "$1")
# Nothing here reads debug information, and it is a good part of the build's time.
options=(CONFIG_DEBUG_INFO= CONFIG_DEBUG_INFO_BTF_MODULES=)
[[ $1 != 6.12 ]] || options+=(W=1)
locked "$BUILD/$1/.lock" build_module "$kernel" "$BUILD/$1" "${options[@]}" "${@:2}"
