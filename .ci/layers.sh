#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: .ci/layers.sh [MODULE_DIRECTORY]
#
# Prints each #include that breaks the module's layers, and fails if there is one.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"

# A folder may use those before it.  The portable ones are built into cflructl
# too, and reach their surroundings through GATEWAY alone.
PORTABLE=(lib policy directory nand journal)
LAYERS=("${PORTABLE[@]}" dm nandemu cache)
GATEWAY=lib/portable.h

declare -A rank=([.]=${#LAYERS[@]})
for i in "${!LAYERS[@]}"; do
	rank[${LAYERS[i]}]=$i
done

# includes DIRECTORY: a line of "FILE LINE <HEADER>" or "FILE LINE HEADER" for each.
includes()
{
	grep -rnE --include='*.[ch]' '^\s*#\s*include' "$1" |
		sed -E 's|^(\./)?([^:]*):([0-9]*):.*include\s*"?([^" \t]*).*|\2 \3 \4|'
}

# layer_of PATH: sets `layer` to its top folder, or to "." if it has none.
layer_of()
{
	layer=.
	[[ $1 != */* ]] || layer=${1%%/*}
}

# check_include FILE LINE HEADER
check_include()
{
	local layer own target

	layer_of "$1"
	own=$layer
	if [[ -z ${rank[$own]-} ]]; then
		echo "$1:$2: $own/ is none of the layers in .ci/layers.sh"
	elif [[ $3 == '<'* ]]; then
		((rank[$own] >= ${#PORTABLE[@]})) ||
			echo "$1:$2: $own/ is portable, so $3 belongs in $GATEWAY"
	elif ! target=$(realpath -eq --relative-to=. "./$(dirname "$1")/$3"); then
		echo "$1:$2: $3 is no path from this file"
	else
		layer_of "$target"
		((${rank[$layer]-99} <= rank[$own])) || echo "$1:$2: $own/ may not use $target"
	fi
}

# A source file and its header are one part, and no part may need itself.
find_cycles()
{
	includes cache | sed -nE 's|^cache/(.*)\.[ch] [0-9]+ ([^<.][^ ]*)\.h$|\1 \2|p' |
		LC_ALL=C tsort 2>&1 >/dev/null |
		sed 's|.*input contains a loop:|cache/: these include each other in a circle:|
		     s/^tsort:/   /' || true
}

find_faults()
{
	local file line header

	includes . | while read -r file line header; do
		[[ $file == "$GATEWAY" && $header != ../* ]] ||
			check_include "$file" "$line" "$header"
	done
	find_cycles
}

cd "${1:-$ROOT/module}"
faults=$(find_faults)
[[ -z $faults ]] || die "the layers are broken:"$'\n'"$faults"
