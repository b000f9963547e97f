# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests of the simulator's commands.

# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"
set -o pipefail

# pick COLUMN,... COMMAND ARGUMENT...: these columns of the command's CSV, without the header.
pick() {
	cflructl "${@:2}" --output csv | awk -F , -v wanted="$1" '
	NR == 1 {
		for (i = 1; i <= NF; i++)
			at[$i] = i
		count = split(wanted, names)
		next
	}
	{
		for (i = 1; i <= count; i++)
			printf "%s%s", $at[names[i]], i < count ? "," : "\n"
	}'
}

# joined ARGUMENT...: the same, with the rows on one line.
joined() {
	pick "$@" | paste -sd ' '
}

# events 'KIND [SECTOR SECTORS]'...: a blkparse trace. KIND is R, W, WF (FUA), FWS (flush) or D.
events() {
	local event kind sector sectors count=0

	for event; do
		read -r kind sector sectors <<<"$event"
		count=$((count + 1))
		echo "8,0 0 $count $count.000000000 1 Q $kind ${sector:+$sector + $sectors }[test]"
	done
}
