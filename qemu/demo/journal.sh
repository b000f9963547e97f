#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The demo's first two parts: what the journal saves a real program, and a power cut.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

MINUTES=120
COMMITS=200
HOME_MIB=64
PATH=$ROOT/userspace:$PATH

show_program()
{
	echo "1. SQLite records sensors as Home Assistant does, for $MINUTES minutes of guest time,"
	echo "   on ext4 on an emulated SD card, with 64 MiB of cache and 32 MiB of journal."
	run_programs "$ROOT/qemu/demo/program.sh" --icount --module dm-mirror \
		--env "MINUTES=$MINUTES" >counts
	awk -F , '
		function row(stack, blocks, fewer, programs, loss) {
			printf "   %-11s %14s %6s %14s   %s\n", stack, blocks, fewer, programs, loss
		}
		BEGIN {
			print ""
			row("", "blocks written", "fewer", "NAND programs", "a power cut loses")
		}
		$4 == "bare" { row("bare", bare = $5, "", $7, "nothing that was synced"); next }
		{ fewer = sprintf("%.1fx", bare / $5) }
		$4 == "kept" { row("journalled", $5, fewer, $7, "nothing that was synced") }
		$4 == "delayed" { row("delayed", $5, fewer, $7, "the last minute, synced or not") }
	' counts
}

# show COMMAND...: prints it, and the first lines that it prints.
show()
{
	local status=0

	echo "   \$ $*"
	"$@" >output 2>&1 || status=$?
	sed -n '1,4s/^./   &/p' output
	return "$status"
}

show_power_cut()
{
	local rows

	echo "2. The power fails after $COMMITS synced commits, while SQLite goes on writing."
	truncate -s $((HOME_MIB + 32))M card.img
	mkfs.ext4 -q -b 4096 card.img "${HOME_MIB}M" >/dev/null
	cflructl journal format card.img --size 32M >/dev/null
	run_programs "$ROOT/qemu/demo/power-cut.sh" --disk card.img --may-stop \
		--env "COMMITS=$COMMITS" --env "HOME_MIB=$HOME_MIB"

	echo "   The card is left sealed, so that fsck cannot harm it.  Any machine can recover it."
	echo
	! show e2fsck -p card.img || die "e2fsck accepted a card that should be sealed"
	show cflructl journal recover card.img
	show e2fsck -p card.img || (($? == 1))
	e2fsck -fn card.img &>output || die "the file system is damaged: $(<output)"
	debugfs -R 'rdump db db-wal .' card.img 2>/dev/null
	show sqlite3 db 'PRAGMA integrity_check'
	[[ $(<output) == ok ]] || die "the database is damaged"
	rows=$(sqlite3 db 'SELECT count(*) FROM readings')
	((rows >= COMMITS)) || die "only $rows of $COMMITS commits are left"
	echo
	echo "   The database holds $rows commits: none that was acknowledged is lost."
}

make_scratch
cd "$SCRATCH"
show_program
echo
show_power_cut
