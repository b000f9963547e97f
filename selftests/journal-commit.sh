#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What a commit holds, when it is made, and what survives a power cut.

# shellcheck source=selftests/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

# a_flush_is_one_block REQUEST...
a_flush_is_one_block()
{
	create_journalled 2 64
	blkio "$CACHE" write 3 2 1 flush
	message cache reset_stats
	blkio "$CACHE" write 203 80 2 "$@"
	expect_stat cache writebacks 1
	expect_stat cache journal_writes 1
	expect_stat cache commits 1
	expect_stat cache journal sealed
	expect_stat cache uncommitted 0
	stat_is cache dirty -ge 12
	stat_is cache bytes_in -ge $((80 * 512))
	stat_is cache compressed_bytes -lt $(($(get_stat cache raw_bytes) / 8))
	blkio "$DISK" read 203 80 0
	expect_survives read 3 2 1 read 200 3 0 read 203 80 2
}

an_idle_flush_writes_nothing()
{
	create_journalled 2 64
	blkio "$CACHE" flush read 0 200 0 flush
	expect_stat cache writebacks 0
	expect_stat cache journal unsealed
}

# What was written before the cache came may be in the device's own cache.
the_journal_starts_with_a_flush()
{
	create_card 2
	hold_io flushes
	background dm create cache --table "$(journal_table 64)"
	defer remove_device cache
	wait_for held_is 1
	restore_lower
	wait $!
	dm mknodes cache
	wait_for stat_is cache journal = unsealed
}

# The first commit seals the device while it holds its first block, for which a write waits.
a_read_hit_does_not_wait_for_a_commit()
{
	local commit writer

	create_journalled 2 64
	blkio "$CACHE" write 200 8 1
	hold_io writes
	background message cache commit
	commit=$!
	wait_for held_is 1
	background blkio "$CACHE" write 200 8 2
	writer=$!
	wait_for in_flight_is 0 1
	background blkio "$CACHE" read 200 8 1
	expect_success $!

	restore_lower
	expect_success "$commit"
	expect_success "$writer"
	blkio "$CACHE" read 200 8 2
	expect_survives read 200 8 1
}

delayed_flushes_wait_for_the_commit()
{
	create_journalled 2 64 mode delayed
	expect_log 'mode delayed.* can lose'
	blkio "$CACHE" write 200 16 1 flush fua 0 8 2
	expect_stat cache writebacks 0
	expect_stat cache uncommitted 3
	wait_for stat_is cache uncommitted_age -ge 1
	expect_survives read 200 16 0 read 0 8 0

	message cache commit
	expect_stat cache uncommitted_age 0
	blkio "$DISK" read 200 16 0
	expect_survives read 200 16 1 read 0 8 2
}

leaving_delayed_makes_flushes_good()
{
	create_journalled 2 64 mode delayed
	blkio "$CACHE" write 200 16 1 flush
	message cache mode writeback
	expect_stat cache journal sealed
	expect_survives read 200 16 1
}

# max_age_commits MODE
max_age_commits()
{
	create_journalled 2 64 mode "$1" max_age 1
	blkio "$CACHE" write 200 16 1
	wait_for stat_is cache commits -eq 1
	blkio "$DISK" read 200 16 0
	expect_survives read 200 16 1
}

# The new version is at home, and so all that is left to commit is its revoke.
max_age_commits_a_revoke()
{
	create_journalled 2 1 mode delayed policy lru
	blkio "$CACHE" write 200 8 1
	message cache commit
	blkio "$CACHE" write 200 8 2 read 400 8 0 flush
	wait_for stat_is cache dirty -eq 0
	message cache max_age 1
	wait_for stat_is cache revokes -eq 1
	expect_survives read 200 8 2
}

# a_flush_is_not_overtaken TAG REQUEST...: they put TAG in the home of sector 400.
a_flush_is_not_overtaken()
{
	create_card 2
	blkio "$DISK" write 400 8 5
	create_device cache "$(journal_table 2 mode delayed policy lru)"
	blkio "$CACHE" write 200 8 1 flush "${@:2}"
	wait_for blkio "$DISK" read 400 8 "$1"
	expect_survives read 200 8 1
}

# replay_spares_what_went_home TAG REQUEST...
replay_spares_what_went_home()
{
	create_journalled 2 1 policy lru
	blkio "$CACHE" write 200 8 1 flush "${@:2}" flush
	expect_stat cache revokes 1
	expect_survives read 200 8 "$1"
}

# The cold block is never written again, so it is carried from half to half.
the_journal_wraps()
{
	local tag requests=()

	create_journalled 2 64
	blkio "$CACHE" write 800 8 1 write 8 8 1
	for ((tag = 1; tag < 600; tag += 2)); do
		requests+=(fua 200 8 "$tag")
	done
	blkio "$CACHE" "${requests[@]}"
	stat_is cache carried -ge 2
	blkio "$DISK" read 800 8 0
	expect_survives read 200 8 599 read 800 8 1 read 8 8 1
}

# bulk_data_is_written_once MODE TAG: 4 MiB, flushed in two parts.
bulk_data_is_written_once()
{
	create_journalled 5 2048 mode "$1"
	blkio "$CACHE" write 200 4096 "$2" flush write 4296 4096 "$2" flush
	message cache flush
	stat_is cache journal_writes -le 140
	expect_eq $(($(get_stat cache writebacks) - $(get_stat cache journal_writes))) 1024 \
		"the blocks that went home"
	blkio "$DISK" read 200 8192 "$2"
}

ext4_is_sealed_until_it_is_recovered()
{
	local before uuid=01234567-89ab-cdef-0123-456789abcdef

	create_journalled 8 2048
	blkio "$CACHE" fua 0 8 1
	require_module ext4
	mke2fs -q -t ext4 -U $uuid -E lazy_itable_init=0 "$CACHE"
	mount_ext4 "$CACHE"
	add_files files
	sync -f mnt
	expect_stat cache journal sealed

	cut_power
	before=$(checksum "$WRECK")
	mkdir wreck
	expect_failure mount -t ext4 "$WRECK" wreck
	expect_failure e2fsck -fy "$WRECK"
	expect_eq "$(blkid -p -s UUID -o value "$WRECK")" $uuid "the sealed UUID"
	expect_eq "$(checksum "$WRECK")" "$before" "the sealed disk"

	cflructl journal recover "$WRECK"
	e2fsck -p -E journal_only "$WRECK" || (($? == 1))
	check_ext4 "$WRECK" files
	e2fsck -fn "$DISK"
}

add_case a_flush_is_one_block flush
add_case a_flush_is_one_block fua 600 1 3
add_case an_idle_flush_writes_nothing
add_case the_journal_starts_with_a_flush
add_case a_read_hit_does_not_wait_for_a_commit
add_case delayed_flushes_wait_for_the_commit
add_case leaving_delayed_makes_flushes_good
add_case max_age_commits writeback
add_case max_age_commits delayed
add_case max_age_commits_a_revoke
add_case a_flush_is_not_overtaken 2 write 400 8 2 read 200 8 1 read 600 8 0
add_case a_flush_is_not_overtaken 0 discard 400 8
add_case replay_spares_what_went_home 2 read 400 8 0 write 200 8 2 read 400 8 0
add_case replay_spares_what_went_home 0 discard 200 8
add_case the_journal_wraps
add_case bulk_data_is_written_once writeback 1
add_case bulk_data_is_written_once writeback 4
add_case bulk_data_is_written_once delayed 4
add_case ext4_is_sealed_until_it_is_recovered
run_cases
