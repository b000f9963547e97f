# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of the journal share: the stack of lib-cache.sh, with a journal
# of 1 MiB at the end of the disk.  Sectors below 136 are the head, which has no
# slots.  What blkio writes compresses well unless its tag is a multiple of 4.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib-cache.sh"

# create_card MEBIBYTES: sets JOURNAL to the journal's sector, after so much home.
create_card()
{
	create_lower $(($1 + 1))
	JOURNAL=$(($1 * 2048))
	cflructl journal format "$LOWER" --size 1M --window 1M
}

# journal_table CACHE_BLOCKS [KEY VALUE...]
journal_table()
{
	SECTORS=$JOURNAL cache_table "$1" journal "$JOURNAL" "${@:2}"
}

# create_journalled MEBIBYTES CACHE_BLOCKS [KEY VALUE...]
create_journalled()
{
	create_card "$1"
	create_device cache "$(journal_table "${@:2}")"
	wait_for stat_is cache journal = unsealed
}

# cut_power: sets WRECK to a copy of the disk as it is now.  The cache lives on.
cut_power()
{
	[[ -v WRECK ]] || create_loop WRECK $((SECTORS / 2048))
	dd if="$DISK" of="$WRECK" bs=1M iflag=direct oflag=direct status=none
}

# expect_survives REQUEST...: what blkio reads after a power cut and recovery.
expect_survives()
{
	cut_power
	cflructl journal recover "$WRECK"
	blkio "$WRECK" "$@"
}

# expect_state DEVICE clean|sealed
expect_state()
{
	[[ $(cflructl journal info "$1" --output json) =~ \"state\":\ *\"$2\" ]] ||
		fail "the journal is not $2: $(cflructl journal info "$1")"
}

checksum()
{
	dd if="$1" bs=1M iflag=direct status=none | md5sum
}

# poke DEVICE BYTE TEXT
poke()
{
	printf %s "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc,fsync status=none
}
