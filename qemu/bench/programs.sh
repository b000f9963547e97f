#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: make bench BENCH=programs [PROGRAMS='log swap']
#
# Runs SQLite, log appends, the unpacking of a source tree and swap on ext4 in a
# guest, with and without a cache, and prints what the emulated flash suffered.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

RESULTS=$BUILD/bench/programs.csv

# Repeated runs make one row: their mean, and the range of their page programs.
tabulate()
{
	awk -F , '
	function mean(row, column) { return sum[row, column] / runs[row] }
	NR > 1 {
		row = sprintf("%-15s %-7s %-16s", $1, $2, $3)
		if (!runs[row]++) {
			rows[++count] = row
			low[row] = high[row] = $6
		}
		if ($6 < low[row]) low[row] = $6
		if ($6 > high[row]) high[row] = $6
		for (column = 4; column <= NF; column++)
			sum[row, column] += $column
	}
	END {
		printf "%-15s %-7s %-16s written  forced  programs  vs none  erases  flash s\n",
		       "program", "profile", "cache"
		for (i = 1; i <= count; i++) {
			row = rows[i]
			if (row ~ / none /)
				bare = mean(row, 6)
			forced = row ~ / none/ ? "-" : \
				 sprintf("%.1f%%", 100 * mean(row, 4) / mean(row, 5))
			printf "%s %7.0f %7s %9.0f %8.2f %7.0f %8.1f", row, mean(row, 5), forced,
			       mean(row, 6), mean(row, 6) / bare, mean(row, 7), mean(row, 8) / 1e9
			if (runs[row] > 1)
				printf "  (%.2f-%.2f)", low[row] / bare, high[row] / bare
			print ""
		}
	}' "$RESULTS"
}

(($# == 0)) || die "$(usage)"
make_scratch
mkdir -p "$BUILD/bench"
run_programs "$ROOT/qemu/bench/guest/programs.sh" --env "PROGRAMS=${PROGRAMS-}" >"$RESULTS"
tabulate
say "written: blocks that reached the flash; forced: the share that a flush or FUA demanded."
say "frugal runs with cluster auto.  frugal-unsafe ignores flushes: a bound, not an option."
say "none+memory gives the memory of the cache to the swapping program instead."
say "none+fast_commit has no cache, but that feature of ext4."
say "The counts are in $RESULTS"
