#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Help, version, and mistakes on the command line.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

mapfile -t commands < <(cflructl --help |
	sed -En '/^Commands:/,/^$/s/^  ([a-z]+( [a-z]+)?)  .*/\1/p')

lists_commands() {
	local name

	for name; do
		printf '%s\n' "${commands[@]}" | grep -x "$name" || { echo "no $name"; return 1; }
	done
}

every_command_has_examples() {
	local name help

	for name in "${commands[@]}"; do
		# shellcheck disable=SC2086 # a name may be two words
		help=$(cflructl $name --help) || return
		sed '1,/^Examples:/d' <<<"$help" | grep "cflructl $name" || return
	done
	((${#commands[@]}))
}

to_full_disk() {
	"$@" >/dev/full
}

check "--version" prints "cflructl $(cat "$root/VERSION")" cflructl --version
check "no command is a usage error" exits 2 '^Usage: cflructl' cflructl
check "--help lists the commands" lists_commands advise check create flush list 'nand create' \
	record remove reset resize 'root '{disable,enable,hold,start,status} set sim start stats \
	top 'trace '{convert,gen,info} udev
check "each command's help has examples" every_command_has_examples
check "help COMMAND" exits 0 '^Usage: cflructl nand create' cflructl help nand create
check "a first word lists its commands" exits 2 '^  nand create' cflructl nand
check "output that is lost is an error" exits 1 'No space left' to_full_disk cflructl --help

check "an unknown command" exits 2 "'xyzzy'; 'cflructl --help'" cflructl xyzzy
check "a typo in a command" exits 2 "did you mean 'stats'" cflructl sttas
check "a typo in a second word" exits 2 "did you mean 'nand create'" cflructl nand craete
check "a typo in an option" exits 2 "did you mean '--output'" cflructl list --outptu=csv
check "a typo in a key" exits 2 "did you mean 'max_age'" cflructl create a b maxage=5
check "an unknown letter" exits 2 "unknown option '-x'" cflructl list -x
check "a missing value" exits 2 "'--size' needs a value" cflructl create a b --size
check "a needless value" exits 2 "'--force' takes no value" cflructl remove a --force=no
check "too few operands" exits 2 'create needs NAME DEVICE' cflructl create a
check "too many operands" exits 2 "unexpected argument 'b'" cflructl flush a b
check "a bad format" exits 2 "'xml': expected one of table csv json" cflructl list -o xml

touch file
check "a bad name" exits 2 "Invalid name 'a/b'" cflructl create a/b file
check "a bad size" exits 2 "Invalid --size '64Q'" cflructl create a file --size 64Q
check "a bad policy" exits 2 "'best'.* lru" cflructl create a file --policy best
check "a bad value" exits 2 "window '101'" cflructl create a file --policy cflru:window=101
check "a key with no value" exits 2 "'window': expected KEY=VALUE" cflructl create a file window
check "a missing device" exits 3 'nothing: No such file' cflructl create a nothing
check "a file is no device" exits 1 'not a block device; losetup' cflructl create a file
check "resize takes one size" exits 2 'needs one size' cflructl resize a 1M --size 2M
check "a bad duration" exits 2 "duration 'soon'" cflructl record file -d soon

check "a loss with no bound" exits 2 "Invalid --max-loss '0'" cflructl root enable --max-loss 0
check "a loss that is no time" exits 2 "max-loss 'some'" cflructl root enable --max-loss some
check "a bad size for root" exits 2 "Invalid --size '1Q'" cflructl root enable --size 1Q

check "nand create --dry-run" prints "0 67108864 nandemu 6 profile sd timing off dies 2" \
	cflructl nand create a --size 32G --profile sd timing=off dies 2 --dry-run
check "flash has no share of a size" exits 2 "size '10%'" cflructl nand create a -s 10%
check "a bad profile" exits 2 "'floppy'" cflructl nand create a -s 1G -p floppy
check "this build stops short of the kernel" exits 98 'keeps away' cflructl list

finish
