#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Sector sizes, alignments, offsets and very large devices.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

ext4_on_4096_byte_sectors()
{
	create_loop DISK 32 --sector-size 4096
	create_cache cache "$DISK" 64
	create_ext4 "$CACHE"
	add_files files
	check_ext4 "$DISK" files
}

# limits_follow_the_device SCSI_DEBUG_PARAMETER...
limits_follow_the_device()
{
	local limit

	create_scsi_disk "$@"
	create_cache cache "$DISK" 16
	for limit in logical_block_size physical_block_size minimum_io_size \
		optimal_io_size discard_granularity; do
		expect_eq "$(queue_limit "$CACHE" $limit)" "$(queue_limit "$DISK" $limit)" $limit
	done
	expect_eq "$(queue_limit "$CACHE" write_cache)" 'write back' write_cache
}

# cluster_auto_takes BLOCKS OPTIMAL_SECTORS: 65535 is what USB bridges report.
cluster_auto_takes()
{
	create_scsi_disk dev_size_mb=32 "opt_blks=$2"
	expect_eq "$(queue_limit "$DISK" optimal_io_size)" $(($2 * 512)) optimal_io_size
	create_cache cache "$DISK" 16 cluster auto
	expect_stat cache cluster "$1"
}

# Lengths from one sector to 4 MiB, each starting where the last ended, so at
# ever different places in a block.
odd_offset_length_and_requests()
{
	local count start=0 tag=1 writes=() reads=()

	for count in 1 2 7 8 9 15 17 63 257 2049 8192 3; do
		writes+=(write "$start" "$count" $((++tag)))
		reads+=(read "$start" "$count" "$tag")
		start=$((start + count))
	done
	create_loop DISK 6
	blkio "$DISK" write 0 5 1 write $((5 + start)) 16 1
	create_device cache "0 $start cflru $DISK 5 40"

	blkio "$CACHE" "${writes[@]}" "${reads[@]}"
	message cache drop
	blkio "$CACHE" "${reads[@]}" write $((start - 1)) 1 "$tag"
	remove_device cache
	blkio -o 5 "$DISK" "${reads[@]}"
	blkio "$DISK" read 0 5 1 read $((5 + start)) 16 1
}

a_small_write_reads_nothing_and_spares_its_neighbours()
{
	create_stack 1 16
	blkio "$DISK" write 0 8 1
	hold_io reads
	timeout 100 blkio "$CACHE" write 1 1 2 write 5 2 3 flush
	blkio "$DISK" read 0 1 1 read 1 1 2 read 2 3 1 read 5 2 3 read 7 1 1
}

# Sector numbers overflow 32 bits at 2 TiB, and block numbers at 16 TiB.  So does a
# file on a 32-bit machine, which is why the disk is made of two.
sectors_past_2_and_16_tib()
{
	local offset=$(((1 << 32) + 3)) half=$((10 << 31)) low high start writes=() reads=()

	for start in 4 $(((1 << 32) - 4)) $(((1 << 33) + 4)) $(((1 << 35) - 4)); do
		writes+=(write "$start" 24 "$start")
		reads+=(read "$start" 24 "$start")
	done
	create_loop low $((half / 2048))
	create_loop high $((half / 2048))
	create_device lower "0 $half linear $low 0
		$half $half linear $high 0"
	create_device cache "0 $(((1 << 35) + 64)) cflru $LOWER $offset 64 2 cluster 8"
	blkio "$CACHE" "${writes[@]}" "${reads[@]}" read 0 4 0
	message cache drop
	blkio -o "$offset" "$LOWER" "${reads[@]}"
	blkio "$CACHE" "${reads[@]}" discard $((1 << 35)) 8 read $((1 << 35)) 8 0 read 4 24 4
}

add_case ext4_on_4096_byte_sectors
add_case limits_follow_the_device sector_size=512 physblk_exp=3 lbpu=1
add_case limits_follow_the_device sector_size=4096
add_case cluster_auto_takes 256 2048
add_case cluster_auto_takes 1024 65535
add_case odd_offset_length_and_requests
add_case a_small_write_reads_nothing_and_spares_its_neighbours
add_case sectors_past_2_and_16_tib
run_cases
