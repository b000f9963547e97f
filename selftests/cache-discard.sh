#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Discards, write-zeroes and sequential streams go past the cache, and stay
# coherent with what is in it.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# clears_exactly_its_range discard|zero loop|nand: over blocks that are dirty,
# clean and not cached, with part of a block at each end.
clears_exactly_its_range()
{
	local expected=(read 0 3 2 read 3 17 0 read 20 5 3 read 25 36 0 read 61 3 2)

	create_disk "$2"
	create_cache cache "$DISK" 64 max_age 0
	blkio "$DISK" write 0 64 1
	blkio "$CACHE" write 0 24 2 read 24 16 1 write 56 8 2 "$1" 3 58 write 20 5 3
	blkio "$CACHE" "${expected[@]}" flush
	blkio "$DISK" "${expected[@]}"

	blkio "$CACHE" write 80 8 4 "$1" 82 3 read 80 2 4 read 82 3 0 read 85 3 4 flush
	blkio "$DISK" read 80 2 4 read 82 3 0 read 85 3 4
}

a_discard_saves_the_write_back()
{
	create_stack 1 64
	blkio "$CACHE" write 0 80 1 discard 0 80 flush
	expect_stat cache writebacks 0
	expect_stat cache resident 0
}

# The kernel then writes pages of zeroes.
zeroes_on_a_device_without_write_zeroes()
{
	create_brd 1
	create_cache cache /dev/ram0 64
	blkio "$CACHE" write 0 64 1 zero 3 58 read 0 3 1 read 3 58 0 read 61 3 1 flush
	blkio /dev/ram0 read 0 3 1 read 3 58 0 read 61 3 1
}

# The disk offers WRITE SAME and then refuses it, as many do.
refused_write_zeroes_falls_back_and_is_turned_off()
{
	create_scsi_disk write_same_length=65535
	create_cache cache "$DISK" 64
	(($(queue_limit "$CACHE" write_zeroes_max_bytes) > 0)) || fail "it was never offered"
	write_knob /sys/module/scsi_debug/parameters/write_same_length 1

	blkio "$CACHE" write 0 64 1 zero 8 48 read 0 8 1 read 8 48 0 read 56 8 1 flush
	blkio "$DISK" read 0 8 1 read 8 48 0 read 56 8 1
	expect_eq "$(queue_limit "$CACHE" write_zeroes_max_bytes)" 0 write_zeroes_max_bytes
}

a_stream_spares_the_working_set()
{
	create_stack 4 64 policy lru sequential_cutoff 8
	blkio "$CACHE" write 8000 32 1
	blkio "$CACHE" write 0 1024 2 write 1024 1024 2 read 0 1024 2 read 1024 1024 2
	blkio "$DISK" read 64 1984 2 read 8000 32 0
	stat_is cache bypasses -gt 400

	message cache reset_stats
	blkio "$CACHE" read 8000 32 1
	expect_stat cache read_hits 4
}

# Block 100 is dirty, block 110 partly so, and block 120 clean.
a_stream_meets_cached_blocks()
{
	local copy

	create_stack 4 64 sequential_cutoff 8
	blkio "$DISK" write 0 2048 1
	blkio "$CACHE" write 800 8 2 write 882 3 2 read 960 8 1

	create_loop copy 1
	dd "if=$CACHE" "of=$copy" bs=64k count=16 iflag=direct oflag=direct
	stat_is cache bypasses -gt 200
	blkio "$DISK" read 800 8 1
	blkio "$copy" read 0 800 1 read 800 8 2 read 808 74 1 read 882 3 2 read 885 1163 1

	blkio "$CACHE" write 0 512 3 write 512 1024 3 write 1536 512 3
	blkio "$CACHE" read 800 8 3 read 880 8 3 read 960 8 3 flush
	blkio "$DISK" read 0 2048 3
}

add_case clears_exactly_its_range discard loop
add_case clears_exactly_its_range zero loop
add_case clears_exactly_its_range zero nand
add_case a_discard_saves_the_write_back
add_case zeroes_on_a_device_without_write_zeroes
add_case refused_write_zeroes_falls_back_and_is_turned_off
add_case a_stream_spares_the_working_set
add_case a_stream_meets_cached_blocks
run_cases
