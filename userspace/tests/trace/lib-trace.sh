# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests of "cflructl trace".
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"

# requests TRACE [OPTION...]: prints "DEVICE SECONDS OP [SECTOR+SECTORS]|...".
requests() {
	local text

	text=$(cflructl trace convert --to blkparse "$@") || return
	awk '{ sub(/^0,/, "", $1); sub(/\.?0*$/, "", $4)
	       printf "%s%s %s %s%s", bar, $1, $4, $7, $9 == "+" ? " " $8 "+" $10 : ""
	       bar = "|" }' \
		<<<"$text"
}

# figures KEY,... TRACE [OPTION...]: prints those figures of "trace info".
figures() {
	local keys=$1 text
	shift

	text=$(cflructl trace info --output csv "$@") || return
	awk -F, -v keys="$keys" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
		{ n = split(keys, key)
		  for (i = 1; i <= n; i++)
			printf "%s%s", (i > 1 ? "," : ""), $at[key[i]] }' \
		<<<"$text"
}

# reads NAME FORMAT TEXT REQUESTS [OPTION...]: TEXT, with printf's escapes, is in FORMAT.
reads() {
	printf %b "$3" >t
	check "$1" reads_as "$2" "$4" t "${@:5}"
}

reads_as() {
	prints "$2" requests "${@:3}" 2>stderr
	local status=$?

	cat stderr
	[ $status = 0 ] && grep -Eq "reading as $1(,|\$)" stderr
}

# refuses NAME TEXT PATTERN [OPTION...]
refuses() {
	printf %b "$2" >t
	check "$1" exits 1 "$3" cflructl trace info t "${@:4}"
}
