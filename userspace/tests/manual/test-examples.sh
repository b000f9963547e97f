#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The manual's examples that need no kernel run as they are printed, and its links lead somewhere.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

pages=("$root/README.md" "$root"/Documentation/*.md "$root/samples/README.md")

# The files that the examples expect the reader to have.
ln -s "$root/samples" samples
cflructl trace convert samples/swap.blkparse.xz trace.csv --to msr 2>/dev/null
gzip <trace.csv >web.csv.gz
xz -d <samples/log.blkparse.xz >card.trace
printf '1,R,0,4096\n2,W,8,8192\n' >io.csv
eval "$(sed -n "/^    awk '/,/>holes.log/p" "$root/Documentation/saving-flash.md")"

# A line with TRACE in it is a synopsis.
mapfile -t examples < <(sed -nE -e '/TRACE/d' \
	-e 's,^    (userspace/)?(cflructl (sim|trace|advise) ),\2,p' "${pages[@]}")
check "the manual has examples" test ${#examples[@]} -ge 10
for example in "${examples[@]}"; do
	check "$example" eval "$example"
done

links_resolve() {
	local link status=0

	while read -r link; do
		[ -e "$(dirname "$1")/$link" ] || { echo "no $link"; status=1; }
	done < <(grep -oE '\]\([^)#:]+[)#]' "$1" | sed 's/^..//; s/.$//')
	return "$status"
}

for page in "${pages[@]}"; do
	check "the links of ${page#"$root"/}" links_resolve "$page"
done
finish
