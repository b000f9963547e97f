#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# sim and advise with a journal, and the logs of dm-log-writes.

# shellcheck source=userspace/tests/sim/lib-sim.sh
. "$(dirname "$0")/lib-sim.sh"

# sector NUMBER...: 512 bytes that begin with these numbers, of 64 bits each.
sector() {
	local number bit text=

	for number; do
		for ((bit = 0; bit < 64; bit += 8)); do
			printf -v text '%s\\x%02x' "$text" $((number >> bit & 255))
		done
	done
	printf '%b%*s' "$text" $((512 - 8 * $#)) ''
}

super() {
	sector 0x6a736677736872 1 "$1" 512
}

FLUSH=1 FUA=2 DISCARD=4 MARK=8

# log_of digits|random: 40 times, two blocks and a flush.
log_of() {
	local i

	super 80
	for i in {1..40}; do
		sector 800 16 0
		if [[ $1 == digits ]]; then
			printf '%8192d' "$i"
		else
			head -c 8192 /dev/urandom
		fi
		sector 0 0 $FLUSH
	done
}
log_of digits >text
log_of random >noise

{
	super 5
	sector 807 2 $FUA && printf '%1024s' x
	sector 0 0 $MARK 1
	sector 1600 8 $FLUSH && printf '%4096s' y
	sector 800 16 $DISCARD
	sector 0 0 $FLUSH
	echo "the rest of the device"
} >kinds
check "a log is detected" exits 0 'reading as log-writes' cflructl sim kinds -p none
check "each kind of entry" exits 0 '0 reads, 3 writes, 3 flushes, 1 discards' \
	cflructl sim kinds -p lru:journal=1M -c 8
head -c 1536 kinds >short
check "a log that is cut in its data" exits 1 'ends after 0 of its 5 entries' cflructl sim short
head -c 2560 kinds >short
check "or between entries" exits 1 'ends after 2 of its 5 entries' cflructl sim short
{ super 1 && sector 0 0 64; } >damaged
check "a damaged entry" exits 1 'entry 1 is damaged' cflructl sim damaged
sector 0x6a736677736872 2 0 512 >future
check "another version" exits 1 'version 2' cflructl sim future

# Sealing and unsealing a head of zeroes write the kept block, the header twice and three
# blocks of the head. The unsealing follows a commit of the two revokes.
counts=commits,journal_writes,writebacks,least_writebacks
check "a flush costs one block" prints 41,53,55,55 pick $counts sim text -p lru:journal=1M -c 8
check "the end takes a part" prints 9 pick final_writebacks sim text -p lru:journal=1M -c 8
check "delayed, and with no clock, flushes cost nothing" prints 2,14,16,16 \
	pick $counts sim text -p lru:journal=1M:mode=delayed -c 8
check "max_age bounds the delay" prints 5 pick commits sim text -c 8 \
	-p lru:journal=1M:mode=delayed --duration 40 --flush-every 10
check "and adds no commit between frequent flushes" prints 41 pick commits sim text -c 8 \
	-p lru:journal=1M --duration 40 --flush-every 10
check "the data matters" test "$(pick writebacks sim noise -p lru:journal=1M -c 8)" -gt 80
check "a part of a log has its own data" prints 21,35 pick commits,writebacks \
	sim <(super 160 && tail -c +513 noise && tail -c +513 text) -c 8 -p lru:journal=1M \
	--duration 160 --from 119.5
check "the journal's blocks reach the flash" prints 55 pick page_programs \
	sim text -p lru:journal=1M -c 8 --nand emmc:start=empty
check "other rows have no journal" prints '80, 55,53' joined writebacks,journal_writes \
	sim text -p lru,lru:journal=1M -c 8

# 64 blocks take 64 KiB at the poor end, and 4 KiB at the good one; a header adds a block.
requests=()
for _ in {1..10}; do
	requests+=('W 800 512' FWS)
done
events "${requests[@]}" >plain
check "without data there is a range" prints 97,247 pick least_writebacks,writebacks \
	sim plain -p lru:journal=8M -c 64
check "and it says what it assumes" exits 0 'compress 4 to 64 times' \
	cflructl sim plain -p lru:journal=8M -c 64

check "a mode needs a journal" exits 2 'journal=' cflructl sim plain -p lru:mode=delayed
check "and is one that uses it" exits 2 "cannot take" \
	cflructl sim plain -p lru:journal=1M:mode=unsafe
check "a journal that is too small" exits 2 '1M to 1G' cflructl sim plain -p lru:journal=4K
check "opt has none" exits 2 'cannot take' cflructl sim plain -p opt:journal=1M
check "nor has --explain" exits 2 'no steps' cflructl sim plain -p lru:journal=1M -c 8 --explain
printf '%s,0,4096,w,0\n' 1 2 >two
check "several devices" exits 1 'one device' cflructl sim two -p lru:journal=1M
check "--duration is for logs" exits 1 'duration' cflructl sim plain --duration 1

check "advice from a log" prints 55,16 pick journal_writebacks,delayed_writebacks advise text
check "in words" exits 0 'every flush kept: 55 blocks, 69% of that' cflructl advise text
check "none for noise, with every flush kept" exits 0 'kept: [0-9]+ blocks, 1[0-9][0-9]%' \
	cflructl advise noise
check "with the commands" exits 0 '^ +cflructl journal format' cflructl advise text
for trace in noise "$root/samples/sqlite-wal.blkparse.xz"; do
	check "${trace##*/}: it says that nothing is saved" exits 0 'show no saving' \
		cflructl advise "$trace" --max-size 8M
	check "${trace##*/}: and gives no commands for a journal" exits 1 '^$' \
		grep 'journal format' <(cflructl advise "$trace" --max-size 8M)
done
check "none without flushes" prints '' pick journal_writebacks advise zipf --max-size 1M
for sample in sqlite-wal sqlite-journal; do
	check "advice for $sample" exits 0 'mode delayed: [0-9]+ to [0-9]+ blocks' \
		cflructl advise "$root/samples/$sample.blkparse.xz" --max-size 8M
done
check "a short trace gets the figures before its end too" \
	exits 0 'the two modes write up to [1-5][0-9]% and [12]?[0-9]% as many' \
	cflructl advise "$root/samples/sqlite-wal.blkparse.xz"
finish
