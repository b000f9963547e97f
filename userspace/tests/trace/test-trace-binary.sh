#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# blktrace's own files, vscsi and oracleGeneral.
# Functions are called through check.
# shellcheck disable=SC2317

# shellcheck source=lib-trace.sh
. "$(dirname "$0")/lib-trace.sh"

# pack BYTES:VALUE...: little-endian, unless $big is set.
pack() {
	local item size i byte text=

	for item; do
		size=${item%%:*}
		for ((i = 0; i < size; i++)); do
			byte=$(((${item#*:}) >> 8 * (${big:-0} ? size - 1 - i : i) & 255))
			printf -v byte '\\x%02x' "$byte"
			text+=$byte
		done
	done
	printf %b "$text"
}

# event SECONDS ACTION CATEGORIES SECTOR BYTES [PAYLOAD_BYTES]: on the device 8,16.
QUEUE=1 REQUEUE=6 ISSUE=7 COMPLETE=8 REMAP=15 CGROUP=256
READ=1 WRITE=2 FLUSH=4 PASSED=512 NOTE=1024 DISCARD=8192 FUA=32768
event() {
	pack 4:0x65617407 4:0 "8:$1 * 10 ** 9" "8:$4" "4:$5" "4:($2) | ($3) << 16" 4:1 \
		'4:8 << 20 | 16' 4:0 2:0 "2:${6:-0}"
}

every_kind() {
	event 0 1 $NOTE 0 0 4 && printf 'a\r\n\r'
	event 1 $ISSUE $READ 0 512
	event 1 $QUEUE "$WRITE | $FLUSH | $FUA" 13 4096
	event 1 $COMPLETE $WRITE 13 4096
	event 2 $QUEUE "$READ | $PASSED" 0 36
	event 2 "$QUEUE | $CGROUP" $READ 10 512 8 && pack 8:1
	event 3 $QUEUE "$WRITE | $DISCARD" 64 8192
	event 4 $QUEUE "$WRITE | $FLUSH" -1 0
}
all='8,16 0 FWS|8,16 0 WF 13+8|8,16 1 R 10+1|8,16 2 D 64+16|8,16 3 FWS'
every_kind >little
big=1 every_kind >big
check "blktrace" reads_as 'blktrace, Q events' "$all" little
check "of a big-endian machine" reads_as blktrace "$all" big
check "compressed, from a pipe" prints "$all" requests - < <(gzip <little)

{ event 0 $ISSUE $WRITE 8 512 && event 1 $REQUEUE $WRITE 8 512 && event 2 $ISSUE $WRITE 8 512; } >t
check "a request that is dispatched twice" reads_as 'blktrace, D events' '8,16 0 W 8+1' t
{
	event 0 "$REMAP | $CGROUP" $WRITE 71 4096 24 && pack 8:1 && big=1 pack 4:0 4:0 8:8
	event 0 $QUEUE $WRITE 71 4096
} >t
check "a partition's start" prints '8,16 0 W 64+8' requests t

mkdir 'a[1]'
: >'a[1]/sdb.blktrace.0'
{ event 1 $QUEUE $READ 1 512 && event 4 $QUEUE $READ 4 512; } >'a[1]/sdb.blktrace.1'
{ event 2 $QUEUE $READ 2 512 && event 3 $ISSUE $READ 2 512; } >'a[1]/sdb.blktrace.10'
cp little 'a[1]/sdb.blktrace.1.old'
for cpu in 0 10; do
	check "the processors' files are merged, from number $cpu" \
		reads_as 'blktrace, Q events, from the files of 3 processors' \
		'8,16 0 R 1+1|8,16 1 R 2+1|8,16 3 R 4+1' "a[1]/sdb.blktrace.$cpu"
done
cat 'a[1]'/sdb.blktrace.{1,10} >t
check "joined, they are out of order" exits 0 '1 requests are out of order' cflructl trace info t
printf x >>'a[1]/sdb.blktrace.10'
check "damage names its file" exits 1 'sdb.blktrace.10:3: the file ends inside' \
	cflructl trace info 'a[1]/sdb.blktrace.0'

# Longer than the buffer, which then ends inside a record.
cp little long
for _ in {1..10}; do cat long long >t && mv t long; done
check "a long one" prints 5120 figures requests long
head -c -1 little >t
check "a cut one" exits 1 't:8: the file ends inside' cflructl trace info t
check "with --skip-bad-lines" prints 4,1 figures requests,skipped_lines t --skip-bad-lines
{ cat little && printf x && cat little; } >t
check "a lost place cannot be skipped" exits 1 "t:9: .*blktrace's magic" \
	cflructl trace info t --skip-bad-lines
{ printf '\10' && tail -c +2 little; } >t
check "another version" exits 1 'of version 8' cflructl trace info t
refuses "text is not binary" '1,5\n' 'this is text' --format vscsi

# vscsi1 and vscsi2 CODE SECTOR BYTES SECONDS
vscsi1() {
	pack 4:1 "4:$3" 4:1 "2:$1" 2:0x100 "8:$2" "8:$4 * 10 ** 6"
}
vscsi2() {
	pack "2:$1" 2:0x200 4:1 "4:$3" 4:1 "8:$2" "8:$4 * 10 ** 6" 8:99
}
for version in 1 2; do
	for request in '0x2a 13 4096 5' '0x12 0 36 5' '0x88 2**33 512 6' '0x35 0 0 7'; do
		read -ra words <<<"$request"
		"vscsi$version" "${words[@]}"
	done >t
	check "vscsi $version" reads_as vscsi '0 0 W 13+8|0 1 R 8589934592+1|0 2 FWS' t
	check "leaves an inquiry out" prints 1 figures left_out t
done
cat t t <(vscsi1 0x2a 0 512 9) <(pack 8:0) >mixed
check "a record of the other version" exits 1 "mixed:9: .*version 2" cflructl trace info mixed

{
	pack 4:7 8:5 4:65536 8:3
	pack 4:8 8:-2 4:100 8:-1
	pack 4:9 8:5 4:65536 '8:2 ** 63 - 1'
	pack 4:9 8:6 4:0 8:-1
} >t
check "oracleGeneral" prints oracleGeneral,2,3,0,2,1 \
	figures format,seconds,reads,writes,distinct_blocks,left_out t
check "keeps 64-bit names" prints $'5\n18446744073709551614\n5' \
	cflructl trace convert t --to page-list
head -c 50 t >short
check "a cut one" exits 1 'short:3: the file ends inside' cflructl trace info short
pack 8:1 8:2 8:0 8:0 8:0 8:0 >t
check "other records are no trace" exits 1 'binary data' cflructl trace info t

finish
