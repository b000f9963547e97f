#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of qemu/tests/root-start.sh.

# shellcheck source=selftests/lib-cflructl.sh
. /kselftest/dm-cflru/lib-cflructl.sh

UUID=0b1c2d3e-0000-4000-8000-00000000b00f
REASON=/run/cflructl-root/reason

# Of the card's 160 MiB, in blocks.
JOURNAL_START=$((128 * 256))

# set_card MEBIBYTES [TARGET]
set_card()
{
	reload_device card "0 $(($1 * 2048)) ${2:-linear /dev/ram0 0}"
}

remove_root()
{
	if dmsetup status root &>/dev/null; then
		cflructl remove root --force
	fi
}

# make_card [SETTING...]
make_card()
{
	create_brd 200
	create_device card "0 $((160 * 2048)) linear /dev/ram0 0"
	CARD=$(dev card)
	mkfs.ext4 -q -b 4096 -U "$UUID" -J size=20 -E assume_storage_prezeroed=1 "$CARD"
	printf '%s\n' "uuid=$UUID" size=4M flush_on_close=off "$@" >settings
	defer rm -rf "${REASON%/*}"
	defer remove_root
}

start()
{
	cflructl root start --file settings "$CARD" "$@"
}

# expect_superblock FIELD VALUE
expect_superblock()
{
	expect_eq "$(dumpe2fs -h /dev/mapper/root | sed -n "s/^$1: *//p")" "$2" "$1"
}

# expect_bare PATTERN
expect_bare()
{
	expect_failure start
	grep -E "$1" "$REASON"
	expect_failure dmsetup status root
	e2fsck -fn "$CARD"
}

# Leaves the card sealed, with a directory that is only in the journal.
crash()
{
	start
	debugfs -w -R 'mkdir journalled' /dev/mapper/root
	set_card 160 error
	remove_root
	set_card 160
}

set_command_line()
{
	echo "$*" >cmdline
	mount --bind cmdline /proc/cmdline
	defer umount /proc/cmdline
}

room_is_made_once()
{
	make_card cut_ext4_journal=on mode=delayed max_age=5m
	expect_exit 0 'KEEP THE POWER ON' start
	expect_superblock 'Block count' "$JOURNAL_START"
	expect_superblock 'Total journal size' 16M
	expect_exit 0 ' mode delayed .* max_age 300 .* journal_blocks 8192 ' dmsetup status root
	remove_root
	expect_silence 'POWER|Made a journal' start
}

a_board_without_a_clock_shrinks()
{
	make_card
	debugfs -w -R 'ssv mtime 20300101' "$CARD"
	defer date -s "@$EPOCHSECONDS"
	date -s @86400
	start
}

an_interrupted_cut_of_ext4s_journal_is_finished()
{
	make_card cut_ext4_journal=on
	tune2fs -O ^has_journal "$CARD"
	start
	expect_superblock 'Total journal size' 16M
}

a_grown_card_is_recovered_and_gets_a_new_journal()
{
	make_card
	crash
	set_card 200
	expect_exit 0 "^Made a journal of 32M at sector $((168 * 2048))" start
	expect_exit 0 journalled debugfs -R ls /dev/mapper/root
}

# it_is_left_alone PATTERN SETTING
it_is_left_alone()
{
	make_card "$2"
	expect_bare "$1"
	expect_exit 3 'no journal' cflructl journal info "$CARD"
}

turned_off_it_still_recovers()
{
	make_card
	crash
	set_command_line quiet cflru.root=off
	expect_bare cflru.root=off
	expect_exit 0 journalled debugfs -R ls "$CARD"
}

# a_lost_header sealed|unsealed: only the first is a reason to stop the boot.
a_lost_header()
{
	make_card
	crash
	[[ $1 == sealed ]] || start --recover-only
	dd if=/dev/zero of="$CARD" bs=4k seek="$JOURNAL_START" count=1 oflag=direct status=none
	if [[ $1 == sealed ]]; then
		expect_exit 1 'recover --force' start --recover-only
	else
		start --recover-only
		expect_exit 0 '^Made a journal' start
	fi
}

an_unreadable_card_is_not_called_safe()
{
	make_card
	set_card 160 error
	expect_exit 1 'annot read' start --recover-only
}

add_case room_is_made_once
add_case a_board_without_a_clock_shrinks
add_case an_interrupted_cut_of_ext4s_journal_is_finished
add_case a_grown_card_is_recovered_and_gets_a_new_journal
add_case it_is_left_alone 'another file system' "uuid=${UUID/b00f/dead}"
add_case it_is_left_alone 'too much' size=60%
add_case it_is_left_alone 'not valid' mode=unsafe
add_case turned_off_it_still_recovers
add_case a_lost_header sealed
add_case a_lost_header unsealed
add_case an_unreadable_card_is_not_called_safe
run_cases
