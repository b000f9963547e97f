#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# make install and uninstall, the man pages and bash completion.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

version=$(cat "$root/VERSION")
top=$scratch/stage/opt/x

stage() {
	MAKEFLAGS='' make -s -C "$root" "$1" DESTDIR="$scratch/stage" PREFIX=/opt/x \
		CFLRUCTL="$CFLRUCTL" CFLRUCTL_INITRAMFS="$CFLRUCTL" KDIR=/nonexistent
}

has_all_source() {
	(cd "$root" && find Kbuild dkms.conf module -name '*.[ch]' -o ! -path '*/*' -type f) |
		while read -r file; do
			cmp "$root/$file" "$top/src/dm-cflru-$version/$file" || exit
		done
}

# Warnings come first, and the page after them.
render() {
	LC_ALL=C MANWIDTH=100 man --warnings -l "$top/share/man/$1" 2>&1
}

# renders_cleanly PAGE NAME: with no warning, and with no @WORD@ left to fill in.
renders_cleanly() {
	local text

	text=$(render "$1") && grep -E "^ +$2 - " <<<"$text" &&
		! grep -E '^(troff|an.*tmac)|@[A-Z]+@' <<<"$text"
}

has_every_command() {
	local names name text

	text=$(render man8/cflructl.8)
	names=$(cflructl --help | sed -En '/^Commands:/,/^$/s/^  ([a-z]+( [a-z]+)?)  .*/\1/p')
	while read -r name; do
		[[ $name ]] && grep -E "^   cflructl $name( |$)" <<<"$text" || return
	done <<<"$names"
}

# completes EXPECTED WORD...: the last word is the one being typed.
completes() {
	COMP_WORDS=("$CFLRUCTL" "${@:2}")
	COMP_CWORD=$(($# - 1))
	_cflructl
	prints "$1" echo "${COMPREPLY[*]}"
}

check "make install" stage install
check "the program runs" prints "cflructl $version" "$top/bin/cflructl" --version
check "the unit follows PREFIX" grep -x 'ExecStart=/opt/x/bin/cflructl start %i' \
	"$top/lib/systemd/system/cflru@.service"
check "the rules follow PREFIX" grep -r '"/opt/x/bin/cflructl udev"' "$top/lib/udev/rules.d"
check "make install-root" stage install-root
check "the initramfs hook follows PREFIX" grep '^copy_exec /opt/x/libexec/cflructl/' \
	stage/etc/initramfs-tools/hooks/cflructl
check "and can be run" silent stage/etc/initramfs-tools/hooks/cflructl prereqs
check "DKMS gets all of the source" has_all_source
check "dkms.conf has the version" grep -x "PACKAGE_VERSION=\"$version\"" "$root/dkms.conf"
check "debian/changelog has the version" exits 0 "\($version\)" head -n 1 "$root/debian/changelog"

check "cflructl(8) renders" renders_cleanly man8/cflructl.8 cflructl
check "cflrutab(5) renders" renders_cleanly man5/cflrutab.5 cflrutab
check "cflructl(8) has every command" has_every_command
check "those with long names too" exits 0 '^   cflructl journal recover ' render man8/cflructl.8
check "cflructl(8) has the options" exits 0 '^ +-p, --profile emmc' render man8/cflructl.8

# shellcheck source=packaging/completion.bash
. "$top/share/bash-completion/completions/cflructl"
check "completion: commands" completes 'reset resize' res
check "completion: a second word" completes create nand ''
check "completion: the longest names" completes 'recover remove' journal re
check "completion: options" completes '--profile' nand create a --p
check "completion: choices" completes 'writeback writethrough' create --mode w
check "completion: choices after a letter" completes json list -o j
check "completion: choices after =" completes 'table csv json' list --output =

check "make uninstall" stage uninstall
check "no file is left" prints '' find stage -type f

finish
