#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# cflructl sim --plot and --report.
# shellcheck disable=SC1003,SC2016 # the hostile names are meant as they stand

# shellcheck source=userspace/tests/lib-sim.sh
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
check "the script holds the counts" draws a.gp '2 20' '2 3' -- example -p cflru -c 4 --plot a.gp
check "a radar" draws a.svg 'by workload' wl03 -- wl01 wl02 wl03 -p lru,lfu -c 32 --plot a.svg
check "page programs" draws a.svg 'pages programmed' -- example --nand sd -c 4 --plot a.svg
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
