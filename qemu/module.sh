#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/module.sh KERNEL [MAKE_ARGUMENT...]
#
# Builds build/KERNEL/dm-cflru.ko for a kernel of kernel.sh.  A compiler
# warning is an error.

# shellcheck source=qemu/lib.sh
. "$(dirname "$0")/lib.sh"

# Before 6.13, Kbuild puts a module's objects beside its sources, so each
# kernel gets a tree of links to them.
build_module()
{
	local headers=$1/build tree=$2 file

	find "$tree" -xtype l -delete
	while read -r file; do
		[[ $tree/$file -ef $ROOT/$file ]] && continue
		mkdir -p "$(dirname "$tree/$file")"
		ln -sfr "$ROOT/$file" "$tree/$file"
	done < <(cd "$ROOT" && find Kbuild module -name Kbuild -o -name '*.[ch]')
	make -s -C "$headers" -j "$(nproc)" M="$tree" KCFLAGS=-Werror \
		CONFIG_DEBUG_INFO_BTF_MODULES= "${@:3}" modules
}

(($#)) || die "$(usage)"
kernel=$("$ROOT/qemu/kernel.sh" "$1")
locked "$BUILD/$1/.lock" build_module "$kernel" "$BUILD/$1" "${@:2}"
