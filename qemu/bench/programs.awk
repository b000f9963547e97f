# SPDX-License-Identifier: GPL-2.0-only
#
# Makes tables of the programs benchmark's results, and fails if a target is missed.
# The lines are:
#
#   writes,LOAD,MINUTES,STACK,BLOCKS,OF_THEM_AT_THE_END,PROGRAMS_SD_A1,PROGRAMS_SD, and for a
#     cache its journal_writes,commits,carried,raw_bytes,compressed_bytes,dirty_evictions
#   commits,LOAD,STACK,COUNT,MICROSECONDS,BLOCKS
#   hit,read|write,STACK,INSTRUCTIONS
#   cpu,FUNCTION,MINUTES,MICROSECONDS,THOSE_OF_THE_LONGEST_CALL
#   filled,CACHE_MIB,COMMITS,JOURNAL_WRITES
#   recovery,COMMITS,BYTES,SECONDS,PEAK_KIB

function target(what, value, relation, goal,    met)
{
	met = relation == ">=" ? value >= goal : relation == "<" ? value < goal : value <= goal
	missed += !met
	targets = targets sprintf("%-56s %7.2f %2s %-5s %s\n", what, value, relation, goal,
				  met ? "met" : "MISSED")
}

function mean(row, column)
{
	return sum[row, column] / runs[row]
}

function saving(row, column,    bare)
{
	bare = load[row] SUBSEP "bare"
	if (row == bare || !mean(row, column))
		return ""
	return sprintf("%.2fx", mean(bare, column) / mean(row, column))
}

function print_writes(    format, i, row, ratio)
{
	format = "%-17s %4s %-7s %8s %7s %7s %8s %9s %7s %9s %7s\n"
	printf format, "load", "min", "stack", "blocks", "fewer", "at end", "journal",
	       "sd-a1", "fewer", "sd", "fewer"
	for (i = 1; i <= nr_rows; i++) {
		row = rows[i]
		printf format, load[row], minutes[row] ? minutes[row] : "", stack[row],
		       int(mean(row, 5)), saving(row, 5), int(mean(row, 6)), int(mean(row, 9)),
		       int(mean(row, 7)), saving(row, 7), int(mean(row, 8)), saving(row, 8)
		if (stack[row] == "bare")
			continue
		ratio = mean(load[row] SUBSEP "bare", 5) / mean(row, 5)
		if (load[row] == "board" && minutes[row] == 360)
			target("board, " stack[row] ": times fewer blocks", ratio, ">=",
			       stack[row] == "kept" ? 8 : 12)
		if (load[row] == "copy" || load[row] == "unpack")
			target(load[row] ", " stack[row] ": times the blocks", 1 / ratio, "<=", 1.1)
	}
	print "\nblocks: sent to the card; of them, `at end` by the final write-back, and `journal`"
	print "to the journal.  sd-a1, sd: 4 KiB programmed in flash of that profile.\n"
}

BEGIN { FS = "," }

$1 == "writes" {
	row = $2 SUBSEP $4
	if (!runs[row]++)
		rows[++nr_rows] = row
	load[row] = $2
	minutes[row] = $3
	stack[row] = $4
	for (column = 5; column <= NF; column++)
		sum[row, column] += $column
}

$1 == "commits" {
	rate[$3] = 1e6 * $4 / $5
	speeds = speeds sprintf("%-14s %-10s %6.0f commits a second, %6d blocks\n", $2, $3,
				rate[$3], $6)
	if ($3 == "kept" || $3 == "delayed")
		target($2 ", " $3 ": times the commits a second", rate[$3] / rate["bare"], ">=",
		       $3 == "kept" ? 1 : 5)
}

$1 == "hit" {
	cost[$2, $3] = $4
	speeds = speeds sprintf("%-14s %-10s %6.0f instructions\n", $2 " hit", $3, $4)
	if ($3 != "plain")
		target($2 " hit, " $3 ": percent more instructions",
		       100 * $4 / cost[$2, "plain"] - 100, "<=", 3)
}

$1 == "cpu" {
	percent = $4 / ($3 * 60 * 1e4)
	speeds = speeds sprintf("%-22s %.3f%% of a core over %d minutes, %.1f ms at the longest\n",
				$2, percent, $3, $5 / 1000)
	if ($2 == "cflru_commit_work")
		target("board: percent of a core for commits", percent, "<", 0.5)
}

$1 == "filled" {
	cache_mib = $2
	journal_mib = $4 / 256
	made = $3
}

$1 == "recovery" {
	speeds = speeds sprintf("recovery of %d of %d commits, %.1f MiB of records, %.1f MiB home",
				$2, made, journal_mib, $3 / 1048576)
	speeds = speeds sprintf(": %.2f s in %.0f MiB\n", $4, $5 / 1024)
	target("recovery: share of the commits that were still live", $2 / made, ">=", 1)
	target("recovery: seconds", $4, "<", 5)
	target("recovery: memory, in times the cache's size", $5 / 1024 / cache_mib, "<=", 1.5)
}

END {
	if (nr_rows)
		print_writes()
	if (speeds)
		print speeds
	printf "%s", targets
	exit missed > 0
}
