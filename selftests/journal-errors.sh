#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Journals that are refused, and devices that fail under one.

# shellcheck source=selftests/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

# expect_refused PATTERN TABLE [DMSETUP_OPTION...]: and nothing is written.
expect_refused()
{
	local before

	before=$(checksum "$DISK")
	mark_log
	expect_failure create_device bad "${@:2}"
	expect_log "$1"
	expect_eq "$(checksum "$DISK")" "$before" "the disk"
}

bad_tables_are_refused()
{
	create_card 2
	expect_refused 'needs a journal' "$(cache_table 16 mode delayed)"
	expect_refused "Invalid journal '$JOURNAL'" "$(cache_table 16 journal "$JOURNAL")"
	expect_refused "no journal's header" "$(JOURNAL=2048 journal_table 16)"
	expect_refused 'begins 4096 sectors before' "0 2048 cflru $LOWER 8 16 2 journal $JOURNAL"
	reload_device lower "0 $((SECTORS - 8)) linear $DISK 0"
	expect_refused 'the device ends first' "$(journal_table 16)"
	restore_lower

	create_device cache "$(journal_table 16)"
	expect_refused 'already cached' "0 8 cflru $LOWER $((JOURNAL + 64)) 16"
	expect_failure message cache journal 8
	expect_log 'can only turn it off'
}

# a_bad_header_is_refused BYTE PATTERN
a_bad_header_is_refused()
{
	create_card 2
	poke "$DISK" $((JOURNAL * 512 + $1)) A
	expect_refused "$2" "$(journal_table 16)"
}

a_file_system_in_the_way_is_refused()
{
	create_card 4
	dd if="$DISK" of=header bs=512 skip="$JOURNAL" count=1 iflag=direct status=none
	mke2fs -q -t ext4 "$LOWER"
	dd if=header of="$DISK" bs=512 seek="$JOURNAL" oflag=direct status=none
	expect_refused 'ext4 file system .* reaches into the journal' "$(journal_table 16)"
}

a_sealed_device_is_refused()
{
	create_journalled 2 16
	blkio "$CACHE" fua 200 8 1
	cut_power
	remove_device cache
	dd if="$WRECK" of="$DISK" bs=1M oflag=direct status=none
	expect_refused "run 'cflructl journal recover'" "$(journal_table 16)"
	expect_refused "run 'cflructl journal recover'" "$(journal_table 16)" --readonly

	# Nor does it help to remove the seal.
	blkio "$DISK" write 0 136 2
	expect_refused "run 'cflructl journal recover'" "$(journal_table 16)"
	expect_failure cflructl journal recover "$LOWER"
}

a_read_only_table_rests()
{
	create_card 2
	blkio "$DISK" write 0 400 1
	fail_writes
	create_device cache "$(journal_table 16)" --readonly
	blkio "$CACHE" read 0 400 1
	message cache flush
	expect_stat cache journal resting
	expect_stat cache errors 0
}

a_changed_device_is_not_sealed()
{
	local before

	create_journalled 2 16
	blkio "$DISK" write 2 1 1
	before=$(checksum "$DISK")
	expect_io_error "$CACHE" fua 200 8 2
	expect_stat cache device_state conflict
	remove_device cache
	expect_eq "$(checksum "$DISK")" "$before" "the disk"
}

# A cache with one commit behind it, and writes that it cannot commit.
create_failing()
{
	create_journalled 2 64 "$@"
	blkio "$CACHE" write 0 400 1
	message cache commit
	fail_writes
	blkio "$CACHE" write 100 100 2
}

# a_failed_commit_is_reported_and_retried MODE
a_failed_commit_is_reported_and_retried()
{
	create_failing mode "$1"
	expect_failure message cache commit
	expect_stat cache journal failing
	expect_log 'a commit to .* failed'
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" fua 600 8 3
	blkio "$CACHE" read 0 100 1 read 100 100 2

	restore_lower
	wait_for stat_is cache journal = sealed
	expect_survives read 0 100 1 read 100 100 2 read 200 200 1
}

gated_writes_fail_and_do_not_hang()
{
	create_failing mode delayed
	blkio "$CACHE" flush
	expect_io_error "$CACHE" write 1000 2000 3
	expect_io_error "$CACHE" discard 3000 8
	restore_lower
	blkio "$CACHE" write 1000 2000 3
	message cache flush
	blkio "$DISK" read 100 100 2 read 1000 2000 3
}

a_bad_block_at_home_is_kept_in_the_journal()
{
	create_journalled 2 1 policy lru
	break_sectors 200 8
	blkio "$CACHE" write 200 8 1 read 400 8 0
	wait_for stat_is cache failed -eq 1
	wait_for blkio "$CACHE" flush
	expect_failure message cache flush
	remove_device cache
	expect_log 'stays sealed'
	expect_survives read 200 8 1
}

# It may be a file system's commit block, whose flush has failed unnoticed.
a_fua_write_waits_for_a_good_commit()
{
	create_failing
	expect_io_error "$CACHE" flush
	expect_io_error "$CACHE" fua 600 8 3
	blkio "$CACHE" read 600 8 0
	restore_lower
	blkio "$CACHE" fua 600 8 3
	expect_survives read 100 100 2 read 600 8 3
}

# The failed write may have spoilt the clean block at sector 264.
a_failed_filler_is_committed()
{
	create_card 2
	blkio "$DISK" write 264 8 1
	create_device cache "$(journal_table 8 policy lru cluster 8)"
	blkio "$CACHE" write 256 8 2 write 272 48 2 read 264 8 1 flush
	break_sectors 264 8
	blkio "$CACHE" read 800 8 0
	wait_for stat_is cache failed -ge 1
	blkio "$DISK" write 264 8 9
	wait_for blkio "$CACHE" flush
	expect_survives read 256 8 2 read 264 8 1 read 272 48 2
	restore_lower
}

a_reload_takes_over_a_sealed_device()
{
	create_failing mode delayed
	reload_device cache "$(journal_table 128 policy lru)"
	blkio "$CACHE" read 0 100 1 read 100 100 2 read 200 200 1
	restore_lower
	blkio "$CACHE" write 300 8 3 flush
	expect_survives read 0 100 1 read 100 100 2 read 200 100 1 read 300 8 3
	remove_device cache
	blkio "$DISK" read 0 100 1 read 100 100 2 read 200 100 1 read 300 8 3
}

a_reload_without_the_journal_serves_nothing()
{
	create_failing
	reload_device cache "$(SECTORS=$JOURNAL cache_table 128)"
	expect_stat cache device_state conflict
	restore_lower
	expect_io_error "$CACHE" read 0 8 1
	remove_device cache
	expect_survives read 0 400 1
}

add_case bad_tables_are_refused
add_case a_bad_header_is_refused 8 'version 65'
add_case a_bad_header_is_refused 24 'header is damaged'
add_case a_file_system_in_the_way_is_refused
add_case a_sealed_device_is_refused
add_case a_read_only_table_rests
add_case a_changed_device_is_not_sealed
add_case a_failed_commit_is_reported_and_retried writeback
add_case a_failed_commit_is_reported_and_retried delayed
add_case gated_writes_fail_and_do_not_hang
add_case a_bad_block_at_home_is_kept_in_the_journal
add_case a_fua_write_waits_for_a_good_commit
add_case a_failed_filler_is_committed
add_case a_reload_takes_over_a_sealed_device
add_case a_reload_without_the_journal_serves_nothing
run_cases
