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

# anchors PAGE: those of its headings, as GitHub and GitLab make them.
anchors() {
	# shellcheck disable=SC2016 # Markdown's fences
	sed -nE '/^`{3}/,/^`{3}/d; s/^#+ +//p' "$1" |
		LC_ALL=C sed -E 's/.*/\L&/; s/[^a-z0-9 _-]//g; s/ /-/g'
}

# links PAGE: where they lead, but for those that leave the project.
links() {
	grep -oE '\]\([^):]+\)' "$1" | sed 's/^..//; s/.$//'
}

links_resolve() {
	local link file status=0

	while read -r link; do
		file=$(dirname "$1")/${link%%#*}
		[[ $link != '#'* ]] || file=$1
		if [[ ! -e $file ]]; then
			echo "no file for $link"
			status=1
		elif [[ $link == *'#'* ]] && ! anchors "$file" | grep -xF -e "${link#*#}"; then
			echo "no heading for $link"
			status=1
		fi
	done < <(links "$1")
	return "$status"
}

check "the manual has links" exits 0 '^Documentation/.*\.md' links "$root/README.md"
for page in "${pages[@]}"; do
	check "the links of ${page#"$root"/}" links_resolve "$page"
done
finish
