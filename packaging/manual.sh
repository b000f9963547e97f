#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: packaging/manual.sh CFLRUCTL
#
# Prints the man page: cflructl.8.in, with each command's --help in it.

set -euo pipefail
cflructl=$1
template=$(dirname "$0")/cflructl.8.in

help_to_roff()
{
	sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" | awk '
		function text(line) { sub(/^ +/, "", line); print "\\&" line }
		NR == 1 { sub(/^Usage: /, ""); print ".SS \"" $0 "\""; next }
		/^Options:$/ { part = "options"; next }
		/^Examples:$/ { part = "examples"; print ".PP\nExamples:\n.RS 4\n.EX"; next }
		/^$/ { if (!part) print ".PP"; next }
		part == "options" && /^  (\\-., |    )\\-\\-/ {
			sub(/^ +/, "")
			if (/^\\-h, /)
				next
			split($0, halves, /  +/)
			print ".TP\n.B " halves[1]
			if (halves[2] != "")
				text(halves[2])
			next
		}
		!part && /^ / { print ".br" }
		{ text($0) }
		END { print ".EE\n.RE" }'
}

names=$("$cflructl" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\( [a-z]\+\)\?\)  .*/\1/p')
sed -e '/^@COMMANDS@$/,$d' -e "s/@VERSION@/$("$cflructl" --version)/" "$template"
while read -r -a name; do
	"$cflructl" "${name[@]}" --help | help_to_roff
done <<<"$names"
sed '1,/^@COMMANDS@$/d' "$template"
