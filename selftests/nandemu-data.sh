#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The nandemu target keeps its data: through collection, at any alignment,
# across reloads, at its end of life and when memory runs out.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"

# put FILE [DD_OPERAND...]: writes it to the flash.
put()
{
	dd if="$1" of="$(dev flash)" bs=1M oflag=direct conv=notrunc status=none "${@:2}"
}

# expect_contents FILE [SECTOR]: the flash holds FILE there.
expect_contents()
{
	dd if="$(dev flash)" bs=1M skip="$((${2:-0} * 512))B" count="$(stat -c %s "$1")B" \
		iflag=direct status=none | cmp - "$1"
}

random_file()
{
	dd if=/dev/urandom of="$1" bs="$2" count=1 iflag=fullblock status=none
}

# The first half is written once, and only collection and levelling move it.
survives_collection()
{
	local loops=$((SLOWDOWN > 1 ? 4 : 16))

	create_nand flash 2 pages_per_block 8 spare 10 wear_gap 2 timing off "$@"
	random_file cold 1M
	put cold
	fio --name=churn --filename="$(dev flash)" --direct=1 --ioengine=libaio --iodepth=8 \
		--offset=1M --size=1M --rw=randwrite --bsrange=512-32k --loops="$loops" \
		--randrepeat=0 --verify=xxhash --verify_state_save=0 --minimal
	expect_contents cold
	stat_is flash page_programs -gt $((loops * 512))
	stat_is flash gc_copies -gt 512
	stat_is flash erase_min -gt 0
}

# zeroes PAGE_SIZE [BLKDISCARD_OPTION]: from sector 3 to sector 85, which frees blocks 1 to 9.
zeroes()
{
	create_nand flash 1 page_size "$1"
	random_file data 64k
	put data
	blkdiscard --force --offset $((3 * 512)) --length $((82 * 512)) "${@:2}" "$(dev flash)"
	dd if=/dev/zero of=data bs=512 seek=3 count=82 conv=notrunc status=none
	expect_contents data
	expect_stat flash host_trims 9
	expect_stat flash data_bytes $((7 * 4096))
}

# The target starts at an odd sector, and ends within a block.
odd_place()
{
	create_device flash "0 3 zero"$'\n'"3 1001 nandemu"
	random_file data $((1001 * 512))
	put data seek=1536B oflag=dsync
	expect_contents data 3
	expect_stat flash@3 capacity 126
}

reload_keeps_the_flash()
{
	create_nand flash 4 profile sd
	random_file data 64k
	put data
	dm suspend flash
	dm resume flash
	reload_device flash "0 8192 nandemu 4 timing off profile sd"
	expect_eq "$(dm table flash)" "0 8192 nandemu 4 profile sd timing off"
	expect_failure reload_device flash "0 8192 nandemu 4 profile sd spare 50"
	expect_log "its spare cannot change"
	expect_failure reload_device flash "0 4096 nandemu 2 profile sd"
	expect_log "its length cannot change"
	expect_contents data
	expect_stat flash host_writes 16
}

# large SECTORS [KEY VALUE...]: data at both ends, with little memory taken.
large()
{
	create_device flash "0 $1 nandemu $(($# + 1)) timing off ${*:2}"
	random_file first 256k
	random_file last 256k
	put first
	put last seek=$((($1 - 512) * 512))B
	expect_contents first
	expect_contents last $(($1 - 512))
	expect_stat flash data_bytes $((512 * 1024))
	stat_is flash metadata_bytes -lt $((160 << 20))
}

aged_card()
{
	large $(($(scaled 32) << 21)) start aged
	stat_is flash gc_copies -gt 500
}

# The last 256 KiB start at sector 2^32, and would wrap to the first.
past_2_tib()
{
	large $(((1 << 32) + 512)) pages_per_block 4096
	blkdiscard --force --offset 1M "$(dev flash)"
	expect_stat flash data_bytes $((256 * 1024))
}

end_of_life()
{
	create_nand flash 1 pages_per_block 8 timing off endurance 3 "$@"
	random_file data 1M
	put data
	for _ in {1..8}; do
		put data || break
	done
	expect_stat flash read_only 1
	stat_is flash retired_blocks -gt 0
	expect_log "worn out and read-only"
	expect_failure put /dev/zero count=1
	expect_failure blkdiscard --force "$(dev flash)"
	expect_contents data
}

injected_errors()
{
	create_nand flash 2 pages_per_block 8 spare 50 timing off program_error_ppm 10000
	random_file data 2M
	put data
	put data
	stat_is flash program_errors -gt 0
	stat_is flash retired_blocks -gt 0
	message flash read_error_ppm 1000000
	expect_failure expect_contents data
	stat_is flash read_errors -gt 0
	message flash read_error_ppm 0
	expect_contents data
}

# Takes all the memory that there is, so not on a machine that has much.
out_of_memory()
{
	local total

	total=$(awk '/^MemTotal/ { print $2 }' /proc/meminfo)
	((total < 4 << 20)) || skip "would fill more than 4 GiB of memory"
	expect_failure create_nand huge $((4 << 20)) start full
	expect_log "Not enough memory for a length"

	create_nand flash 32768 timing off
	random_file data 1M
	put data
	expect_failure put /dev/zero seek=1
	expect_log "no memory is left"
	stat_is flash memory_errors -gt 0
	put data
	expect_contents data

	blkdiscard --force --offset 1M "$(dev flash)"
	expect_stat flash data_bytes $((1 << 20))
	put /dev/zero seek=1 count=16
}

add_case survives_collection gc greedy
add_case survives_collection gc cost-benefit dies 2 start aged
add_case survives_collection gc fifo page_size 16384
add_case survives_collection profile sd log_blocks 2
add_case zeroes 4096
add_case zeroes 16384 --zeroout
add_case odd_place
add_case reload_keeps_the_flash
add_case aged_card
add_case past_2_tib
add_case end_of_life
add_case end_of_life profile sd
add_case injected_errors
add_case out_of_memory
run_cases
