#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Table lines, status lines and messages, and what the target refuses.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

the_table_line_loads_back()
{
	local line setting

	create_stack 1 100 policy dch-cflru window 30 write_cost 5 mode writethrough \
		max_age 7 cluster auto sequential_cutoff 9
	line=$(dm table cache)
	[[ $line == "0 $SECTORS cflru $(stat -Lc %Hr:%Lr "$LOWER") 0 100 "* ]]
	for setting in 'policy dch-cflru' 'window 30' 'write_cost 5' 'mode writethrough' \
		'max_age 7' 'cluster auto' 'sequential_cutoff 9'; do
		[[ "$line " == *" $setting "* ]] || fail "'$line' lacks $setting"
	done
	reload_device cache "$line"
	expect_eq "$(dm table cache)" "$line" "the table after a reload"
}

# Scripts rely on these keys, in this order, and on the defaults.
the_status_line_counts_blocks()
{
	local line expected='policy cflru capacity 4 resident 4 dirty 0 window 2'

	expected+=' read_hits 1 read_misses 3 write_hits 2 write_misses 4'
	expected+=' clean_evictions 1 dirty_evictions 2 writebacks 4 flushes 1 errors 0'
	expected+=' mode writeback bypasses 0 failed 0 write_cost 8 max_age 60 cluster 0'
	expected+=' sequential_cutoff 0 reserve'
	create_lower 1
	create_device cache "0 $SECTORS cflru $LOWER 0 4"
	# udev may have looked at the device.
	message cache drop
	message cache reset_stats
	blkio "$CACHE" write 0 32 1 write 16 16 1 read 24 8 1 read 80 16 0 flush read 96 8 0

	line=$(dm status cache)
	[[ $line == "0 $SECTORS cflru $expected "* ]] || fail "the status is: $line"
	[[ $line == *' flush_writebacks 2 device_state ok flush_on_close off'* ]] ||
		fail "the status is: $line"
	expect_eq "$(xargs <"$DEBUGFS/${PREFIX}cache/stats")" "${line#* cflru }" debugfs
	message cache reset_stats
	expect_stat cache write_misses 0
	expect_stat cache resident 4
}

# expect_refusal PATTERN COMMAND...
expect_refusal()
{
	mark_log
	expect_failure "${@:2}"
	expect_log "$1"
}

# expect_bad_table PATTERN ARGUMENT...
expect_bad_table()
{
	expect_refusal "$1" create_device bad "0 $SECTORS cflru ${*:2}"
}

bad_words_are_named()
{
	local line

	create_lower 1
	expect_bad_table 'Too few words' "$LOWER" 0
	expect_bad_table "device '/dev/no-such-disk'" /dev/no-such-disk 0 16
	expect_bad_table 'before offset 1 ' "$LOWER" 1 16
	expect_bad_table "cache size '0'" "$LOWER" 0 0
	expect_bad_table "count '4'" "$LOWER" 0 16 4 policy lru
	expect_bad_table "'window' has no value" "$LOWER" 0 16 1 window
	expect_bad_table "key 'colour'" "$LOWER" 0 16 2 colour blue
	expect_bad_table "policy 'oracle9'.* lru " "$LOWER" 0 16 2 policy oracle9

	create_device cache "$(cache_table 16)"
	line=$(dm table cache)
	expect_refusal "message 'flish'" message cache flish
	expect_refusal "mode 'fast'" message cache mode fast
	expect_refusal "window '101'" message cache window 101
	expect_refusal "word 'now'" message cache policy lru now
	expect_eq "$(dm table cache)" "$line" "the table after bad messages"
}

# The table line shows bare numbers, which mean what they always did.
sizes_and_times_take_units()
{
	local line

	create_lower 2
	create_device cache "0 2048 cflru $LOWER 4K 1M 6 cluster 4M max_age 5m history 2MiB"
	line="$(dm table cache) "
	[[ $line == *" 8 256 "*" cluster 1024 "*" history 512 "*" max_age 300 "* ]] ||
		fail "the table is: $line"

	message cache sequential_cutoff 1.5M
	expect_stat cache sequential_cutoff 384
	message cache max_age 2h
	expect_stat cache max_age 7200
	expect_refusal "max_age '500ms'.* whole seconds" message cache max_age 500ms
	expect_refusal "max_age '4M'.* such as 5m" message cache max_age 4M
	expect_refusal "cluster '6K'.* blocks of 4K" message cache cluster 6K
	expect_refusal "cluster '32M'.* 4096 blocks" message cache cluster 32M

	create_nand flash 4 page_size 16K program_ns 1.5ms
	line="$(dm table flash) "
	[[ $line == *" page_size 16384 "*"program_ns 1500000 "* ]] || fail "the table is: $line"
}

any_word_works_or_is_named()
{
	create_lower 1
	SECTORS=$((SECTORS - 8))
	create_device cache "$(cache_table 16)"
	table-fuzz "${PREFIX}cache" "$SEED" "$(scaled 150)"
}

a_read_only_table_reads_and_never_writes()
{
	create_lower 1
	blkio "$DISK" write 0 16 1
	fail_writes
	create_device cache "$(cache_table 16)" --readonly
	blkio "$CACHE" read 0 16 1 read 0 16 1
	expect_stat cache read_hits 2
	expect_io_error "$CACHE" write 0 8 2
	expect_io_error "$CACHE" discard 0 8
	blkio "$CACHE" read 0 16 1
	message cache drop
	expect_stat cache errors 0
}

a_zoned_device_is_refused()
{
	[[ ! -e /sys/module/null_blk ]] || skip "null_blk is in use"
	require_module null_blk zoned=1 zone_size=256 gb=1
	defer rmmod null_blk
	SECTORS=$(blockdev --getsz /dev/nullb0)
	expect_bad_table 'is zoned' /dev/nullb0 0 16
}

an_offset_inside_a_sector_is_refused()
{
	create_loop DISK 1 --sector-size 4096
	SECTORS=1024
	expect_bad_table 'Offset 4 .* multiples of 8' "$DISK" 4 16
}

the_device_has_one_user()
{
	create_loop DISK 8
	SECTORS=16384
	create_ext4 "$DISK"
	expect_bad_table 'is mounted' "$DISK" 0 16
	umount mnt

	create_cache cache "$DISK" 16
	expect_failure mount -t ext4 "$DISK" mnt
	expect_bad_table 'already cached' "$DISK" 0 16
}

add_case the_table_line_loads_back
add_case the_status_line_counts_blocks
add_case bad_words_are_named
add_case sizes_and_times_take_units
add_case any_word_works_or_is_named
add_case a_read_only_table_reads_and_never_writes
add_case a_zoned_device_is_refused
add_case an_offset_inside_a_sector_is_refused
add_case the_device_has_one_user
run_cases
