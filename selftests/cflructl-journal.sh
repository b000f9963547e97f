#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What cflructl's device commands do with a journal.

# shellcheck source=selftests/lib-cflructl.sh
. "$(dirname "$0")/lib-cflructl.sh"

# Of 8 MiB, with a journal of 1 MiB.
START=14336

# set_size MEBIBYTES: of the device "below".
set_size()
{
	reload_device below "0 $(($1 * 2048)) linear $(dev flash) 0"
}

make_below()
{
	make_flash
	create_device below "0 16384 linear $(dev flash) 0"
	BELOW=$(dev below)
	mkfs.ext4 -q -b 4096 -O ^has_journal "$BELOW" 7M
	cflructl journal format "$BELOW" --size 1M
	defer remove_device cache
}

expect_state()
{
	expect_eq "$(csv 3 journal info "$BELOW")" "$1" "the journal's state"
}

expect_length()
{
	expect_eq "$(blockdev --getsz "$(dev cache)")" "$1" "the cache's length"
}

# A block that the file system does not use, with a flush.
write_block()
{
	head -c 4096 /dev/urandom >data
	dd if=data of="$(dev cache)" bs=4k seek=1500 oflag=direct conv=fsync status=none
}

# expect_block NAME
expect_block()
{
	dd if="$(dev "$1")" bs=4k skip=1500 count=1 iflag=direct status=none | cmp - data
}

# Leaves "below" sealed, with the block only in its journal.
crash()
{
	make_cache "$BELOW" flush_on_close=off
	write_block
	reload_device below "0 16384 error"
	expect_exit 6 'not home, 0 only in RAM' cflructl remove "$CACHE"
	cflructl remove "$CACHE" --force
	set_size 8
	expect_state sealed
}

# start OPTIONS [ARGUMENT...]
start()
{
	echo "$CACHE $BELOW 1M $1" >table
	cflructl start --file table "${@:2}"
}

create_finds_the_journal()
{
	make_below
	expect_exit 0 "^0 $START cflru .* journal $START\$" start defaults --dry-run
	make_cache "$BELOW" flush_on_close=off
	expect_length "$START"

	# The entry leads to the running cache, as UUID= does under udev.
	BELOW=$(dev cache) expect_exit 0 " journal $START\$" start journal --dry-run
	write_block
	expect_state sealed
	expect_exit 5 'in use' cflructl journal recover "$BELOW"
	expect_exit 5 'in use' cflructl journal format "$BELOW" --size 1M
	expect_exit 5 'in use' cflructl journal remove "$BELOW" --force
	expect_exit 3 '^$' env DEVNAME="$BELOW" cflructl udev --sealed
	expect_exit 0 "^$CACHE +writeback +sealed +1M +4K " cflructl stats
	cflructl flush "$CACHE"
	expect_state clean

	write_block
	cflructl resize "$CACHE" 2M
	expect_length "$START"
	expect_stat cache journal_blocks 256
	write_block
	cflructl remove "$CACHE"
	expect_state clean
	expect_block below
}

start_recovers_unless_read_only()
{
	make_below
	crash
	expect_exit 0 CFLRU_SEALED=1 env DEVNAME="$BELOW" cflructl udev --sealed
	expect_exit 6 'before a read-only cache' start read-only
	expect_exit 0 'will be recovered' start defaults --dry-run
	expect_exit 0 'will be recovered' cflructl check table
	expect_state sealed
	expect_exit 0 '^Recovered' start defaults
	expect_block cache
}

delayed_mode_says_what_it_can_lose()
{
	local command

	make_below
	expect_exit 0 'lose the last 600 seconds' start mode=delayed,max_age=10m,flush_on_close=off
	for command in list stats 'top --count 1' 'check table'; do
		# shellcheck disable=SC2086 # a command and its arguments
		expect_exit 0 'lose the last 600 seconds' cflructl $command
	done
	expect_exit 0 'lose writes of any age' cflructl set "$CACHE" max_age=0

	write_block
	expect_stat cache uncommitted 1
	cflructl flush "$CACHE" --commit
	expect_stat cache uncommitted 0
	expect_stat cache dirty 1

	cflructl set "$CACHE" journal=off
	expect_state clean
	expect_stat cache mode writeback
	expect_exit 1 'needs a journal' cflructl set "$CACHE" mode=delayed
	cflructl resize "$CACHE" 2M
	expect_length "$START"
}

a_sealed_device_that_has_grown()
{
	make_below
	crash
	set_size 12
	expect_exit 0 'Made a journal of 2M' start journal=2M
	expect_length 20480
	expect_block cache
}

an_unsealed_device_that_has_grown()
{
	make_below
	set_size 12
	expect_exit 1 'needs a journal' start mode=delayed
	expect_exit 0 'Made a journal of 1M' start journal=1M
	expect_length 22528
	cflructl remove "$CACHE"

	mkfs.ext4 -q -F -b 4096 -E nodiscard -O ^has_journal "$BELOW" 11776K
	expect_exit 1 "reaches 512K into the journal's place" start journal=1M
	expect_exit 0 'no journal is used' start defaults
	expect_length 24576
}

resize_moves_the_journal()
{
	make_below
	start mode=delayed,flush_on_close=off
	write_block
	set_size 12
	cflructl resize "$CACHE"
	expect_length 22528
	expect_stat cache mode delayed
	expect_block below
	write_block
	cflructl flush "$CACHE" --commit
	expect_eq "$(csv 3,4 journal info "$BELOW")" sealed,22528
}

another_format_gets_no_journal()
{
	make_below
	make_cache "$BELOW"
	mkswap "$(dev cache)"
	cflructl remove "$CACHE"
	expect_exit 1 'holds swap.*journal remove' start defaults
	cflructl journal remove "$BELOW"
	start defaults
	expect_length 16384
}

# ext4's journal is an eighth of the RAM here, and so more than the default tenth.
the_cache_holds_the_log()
{
	local disk log blocks

	log=$(awk '$1 == "MemTotal:" { print int($2 / 8192) }' /proc/meminfo)
	blocks=$(((log + (log < 32 ? log : 32)) * 256))
	create_loop disk $((log * 3 + 1))
	mkfs.ext4 -q -b 4096 -N 16 -J "size=$log" -E lazy_journal_init "$disk" $((log * 3))M
	cflructl journal format "$disk" --size 1M
	expect_exit 0 'own journal of .* more than was asked for' \
		cflructl create "$CACHE" "$disk" --size 4M --dry-run
	expect_exit 0 "cflru $disk 0 $blocks " cflructl create "$CACHE" "$disk" --dry-run
}

add_case create_finds_the_journal
add_case start_recovers_unless_read_only
add_case delayed_mode_says_what_it_can_lose
add_case a_sealed_device_that_has_grown
add_case an_unsealed_device_that_has_grown
add_case resize_moves_the_journal
add_case another_format_gets_no_journal
add_case the_cache_holds_the_log
run_cases
