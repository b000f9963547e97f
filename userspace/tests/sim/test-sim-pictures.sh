#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# cflructl sim --plot and --report.
# shellcheck disable=SC1003,SC2016 # the hostile names are meant as they stand

# shellcheck source=userspace/tests/sim/lib-sim.sh
. "$(dirname "$0")/lib-sim.sh"

printf '%s\n' 0,3 1,1 0,4 0,2 1,5 0,2 1,1 0,9 1,8 0,6 >example

# draws FILE PATTERN... -- SIM_ARGUMENT...: with no word from gnuplot.
draws() {
	local file=$1 patterns=() pattern

	while shift && [[ $1 != -- ]]; do
		patterns+=("$1")
	done
	cflructl sim "${@:2}" 2>errors || return
	! grep -aiE 'warning|line [0-9]' errors || return
	for pattern in "${patterns[@]}"; do
		grep -qaF -- "$pattern" "$file" || { echo "no $pattern" && return 1; }
	done
}

lacks() {
	[[ -s $1 ]] && ! grep -aE -- "$2" "$1"
}

check "SVG" draws a.svg '</svg>' 'Hit ratio' 'Blocks written back' 'Cost saved' dch-cflru -- \
	example -c 4,2 --plot a.svg
check "PNG" draws a.png PNG IEND -- example -c 2,4 --plot a.png
check "the script holds the counts" draws a.gp '2 20' '2 3' -- example -p cflru -c 4,8 --plot a.gp
check "one size is drawn as bars" draws a.gp boxes -- example -p lru,arc -c 4 --plot a.gp
check "and with no points" lacks a.gp linespoints
check "a radar" draws a.svg 'by workload' wl03 -- wl01 wl02 wl03 -p lru,lfu -c 32 --plot a.svg
check "shares of several traces" draws a.svg '>50%<' -- example wl01 -p lru -c 50%,9 --plot a.svg
check "page programs" draws a.svg 'pages programmed' -- example --nand sd -c 4 --plot a.svg
check "and no cost" lacks a.svg Cost

# One erase block is written backwards: in order, it takes half the programs.
seq 255 -1 0 | sed 's/^/1,/' | cat - <(seq 256 511 | sed 's/^/0,/') >backwards
check "the bars are programs saved" draws a.gp 'programs saved' '0.21 50' -- \
	backwards --nand sd:start=full -c 256 -p lru,lru:cluster=auto --plot a.gp

# colours LIST: of each policy.
colours() {
	cflructl sim example -p "$1" -c 4 --plot a.gp >/dev/null 2>&1 &&
		sed -n "s/^set style line .* lc '\(#[0-9a-f]*\)'.*/\1/p" a.gp
}
check "a policy keeps its colour" \
	prints "$(colours lfu,arc,frugal:cluster=auto,arc:cluster=4 | tac)" \
	colours arc:cluster=4,frugal:cluster=auto,arc,lfu
all_differ() {
	colours "$1" | sort >sorted && [[ -s sorted ]] && ! uniq -d sorted | grep .
}
check "no two share one" all_differ all,none,kernel:cluster=auto
check "nor do the settings of one" all_differ "cflru$(printf ,cflru:window=%d {10..90..10})"

# The SVG gives the width, and where each entry of the legend begins. A letter takes about 7.
fits() {
	awk -v label="$1" 'match($0, /viewBox="0 0 [0-9]+/) { width = substr($0, RSTART + 13) + 0 }
		match($0, /translate\(-?[0-9.]+/) { x = substr($0, RSTART + 10) + 0 }
		index($0, ">" label) { found++; if (x < 0 || x + 7 * length(label) > width) cut++ }
		END { print found, "found,", cut + 0, "cut"; exit !found || cut }' a.svg
}
long=:window=25:write_cost=100:cluster=64:sequential_cutoff=4096
cflructl sim example -c 4 -p "kernel$long" --plot a.svg >/dev/null 2>&1
check "long labels are whole" fits "frugal$long"
check "a single point" draws a.svg '</svg>' -- example -p none -c 1 --plot a.svg
check "the floor alone" draws a.svg '</svg>' -- example -p floor --plot a.svg
check "a report" draws a.html '<svg' '<th>WRITEBACKS</th>' '<td>cflru</td><td>20.0%</td>' -- \
	example -c 4 --report a.html
check "it needs no other file" lacks a.html "(src|href)=[\"'][^#]|url\\([^#]"

names=('=1+1' '<script>alert(1)<&#x3c;' '`touch ran`@x\' "';system('touch ran');'"
	$'"\n!touch ran\n\xff' '%s_{x}^2')
for name in "${names[@]}"; do
	cp example "./$name"
done
check "hostile names are drawn" draws b.html '&lt;script&gt;alert(1)' '`touch ran`@x' \
	'%s_{x}^2' -- "${names[@]}" -p lru,arc -c 4 --plot b.svg --report b.html
check "gnuplot ran none" test ! -e ran
check "none is markup in the page" lacks b.html '<script|&#x3c'
check "or in the picture" lacks b.svg '<script|&#x3c'
check "the page is UTF-8" iconv -f utf-8 -t utf-8 -o /dev/null b.html
check "none is a formula in CSV" exits 0 "^\"'=1" cflructl sim =1+1 -p lru -c 4 -o csv

echo old >kept.svg
check "gnuplot is missing" exits 1 'gnuplot-nox' env PATH=/nowhere "$CFLRUCTL" sim example \
	--plot kept.svg
check "the old picture is kept then" prints old cat kept.svg
check "a folder is missing" exits 3 'cannot write no/a.html' cflructl sim example --report no/a.html
finish
