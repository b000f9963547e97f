#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Files as people save them give the same requests; damaged ones give the line and the cause.
# Functions are called through check.
# shellcheck disable=SC2317

# shellcheck source=lib-trace.sh
. "$(dirname "$0")/lib-trace.sh"

plain='0,8,4096,w,0.5\n0,1234,512,r,2\n'
same='0 0 W 8+8|0 1.5 R 1234+1'
saved() {
	reads "$1" spc "$2" "$same"
}
saved "a byte-order mark" "\\xef\\xbb\\xbf$plain"
saved "CR LF, and none at the end" '0,8,4096,w,0.5\r\n0,1234,512,r,2'
saved "blank lines, empty rows and comments" "\\n# by me\\n \\n$plain,,,,\\n\\n# end\\n"
saved "a title and a header" "My trace of 2024\\nRows,2\\n\\nASU,LBA,Size,Opcode,Timestamp\\n$plain"
saved "quotes and spaces" '"0", "8" ,4096 ,"W",0.5,\n0,"1,234"," 512",r,2,\n'
saved "semicolons and decimal commas" 'sep=;\n0;8;4096;w;0,5\n0;1234;512;r;2\n'
saved "tabs and floats" '0.0\t8.0\t4.096e3\tw\t5e-1\n00\t1234\t512\tr\t2\n'
reads "joined files" page-csv 'Page ID,Is Write\n1,TRUE\n\xef\xbb\xbfPage ID,Is Write\n2,false\n' \
	'0 0 W 8+8|0 0 R 16+8'
for encoding in UTF-16 UTF-16BE UTF-32; do
	printf %b "$plain" | iconv -t $encoding >t
	check $encoding prints "$same" requests t
done
printf %b "$plain" | iconv -t UTF-16 | head -c -1 >t
check "half a character" exits 1 'truncated or corrupt' cflructl trace info t

refuses "a damaged line" '1,5\n\n0,6\r\n1,7x\n' "t:4: the page '7x' is not a number"
refuses "a damaged first line" 'x,5\n0,6\n1,7\n' "t:1: the op 'x'"
refuses "a spreadsheet's error" '#N/A\n6\n7\n' "t:1: the page '#N/A'"
refuses "joined lines" "${plain}0,8,512,w,30,8,512,w,4\\n" 't:3: the line has 9 fields instead of 5'
refuses "a cut line" "${plain}0,8,40" 't:3: the line has only 3 of 5'
refuses "a cut event" '8,0 0 1 0.1 9 Q W 8 + 8 [a]\n8,0 0 2 0.2 9 Q W 16 + 1' \
	't:2: the event does not end'
refuses "a negative offset" "${plain}0,-8,512,w,3\\n" "t:3: the offset '-8' is negative"
refuses "control characters are not echoed" '1,5\n1,\x1b[2J\n' "t:2: the page '\\?\\[2J'"
refuses "other alphabets are" '1,5\n1,größe 页\n' "t:2: the page 'größe 页' is"
refuses "and are cut between letters" "1,5\n1,$(printf 'é%.0s' {1..70})\n" "'(é){60}\\.\\.\\.'"
refuses "but not broken or reversing ones" '1,5\n1,a\xe9b\xe2\x80\xaec\xc2\x9b\n' "'a\\?b\\?c\\?'"
refuses "a first request with no time" \
	'time,op,offset,size,disk\n,Write,0,512,a\n1,Read,0,512,a\n' \
	't:2: the time is missing' --columns time=1,op=2,offset=3,size=4,device=5
refuses "the same with no header" ',Write,0,512,a\n1,Read,0,512,a\n' \
	't:1: the time is missing' --columns time=1,op=2,offset=3,size=4,device=5
saved "a title with a header's word" "Block trace of my old phone\n${plain//,/ }"
rounded='1 \tRead\t512\t512\n2 \tRead\t1.82083E+11\t4096\n'
refuses "a rounded offset" "$rounded" "t:2: the offset '1.82083E\\+11' has lost digits" \
	--columns time=1,op=2,offset=3,size=4
refuses "a rounded offset in an unknown layout" "$rounded" "t:2: .*'1.82083E\\+11' has lost digits"
refuses "an unknown layout" '5,6,7\n' "t:1: cannot tell the format of '5,6,7'.*--columns"
refuses "the nearest format" '0,8,512,w,\n' 't:1: if it is spc, the time is missing'
refuses "two formats fit" '1,5,28,512,1\n' 't:1: this could be disksim or cloudphysics'
refuses "a header that disagrees" 'device,op,size,where,time\n0,W,512,4096,1\n' \
	't:1: the header says that column 3 is not the offset'
refuses "0 and 1 need a meaning" '0 512 1\n' 't:1: .*op=N:write0' --columns offset=1,size=2,op=3
refuses "the wrong --format" "$plain" 't:1: the line has only 5 of 7' --format msr
refuses "an empty file" '' 'no requests'
refuses "a header alone" 'page_id,is_write\n' 'no requests'
refuses "binary data" '\x7fELF\0\0\0\0\n' 'binary data'
check "a missing file" exits 1 'none: No such file' cflructl trace info none
check "a directory" exits 1 'Is a directory' cflructl trace info .

printf '1,5\n1,x\n0,6\n1\n0,7\n' >t
check "--skip-bad-lines counts" prints 3,2 figures requests,skipped_lines t --skip-bad-lines
check "and tells" exits 0 't:2: skipped: the page' cflructl trace info t --skip-bad-lines

printf '0,0,1073741824,w,0\n' >t
check "the longest request" prints 262144 figures references t
refuses "a longer one" '0,0,1073741825,w,0\n' 't:1: .*over the limit of 1073741824'
refuses "one past the last byte" '0,W,18446744073709551615,2,0\n' 't:1: .*past 2\^64' \
	--format alibaba
refuses "a sector past the last byte" '0,36028797018963968,512,w,0\n' 't:1: .*64 bits'
printf '1,5\n1,%4094s\n' 6 >t
check "the longest line" prints 2 figures requests t
refuses "a longer one" "1,5\\n1,$(printf %4095s 6)\\n" 't:2: .*limit of 4096'
check "an endless one" exits 1 'limit of 4096' cflructl trace info - < <(tr '\0' 7 </dev/zero)
seq -f '%g,W,0,512,0' 4097 >t
check "too many devices" exits 1 't:4097: .*more than 4096 devices' cflructl trace info t
check "one of too many devices" prints 1 figures requests t --device 4097

# Longer than any buffer, so that damage lies past the lines that were read first.
cflructl trace gen random long
whole=$(figures references,distinct_blocks,writes random)
check "a pipe" prints "$whole" figures references,distinct_blocks,writes - < <(cat long)

# Cut in the middle and in the checksum, and with one byte changed near the end.
notices_damage() {
	local size
	size=$(wc -c <"$1")

	head -c $((size / 2)) "$1" >half
	head -c $((size - $2)) "$1" >short
	{
		head -c $((size - $2 - 1)) "$1"
		tail -c $(($2 + 1)) "$1" | head -c 1 | tr '\0-\377' '\1-\377\0'
		tail -c "$2" "$1"
	} >changed
	for file in half short changed; do
		exits 1 'truncated|corrupt' cflructl trace info "$file" --skip-bad-lines || return
	done
}

# packed NAME TAIL COMMAND...: COMMAND packs "long", and a checksum ends TAIL bytes from the end.
packed() {
	if ! command -v "$3" >/dev/null; then
		skip "$1" "no $3"
		return
	fi
	"${@:3}" >packed
	check "$1" prints "$whole" figures references,distinct_blocks,writes - <packed
	check "$1, damaged" notices_damage packed "$2"
}
packed gzip 4 gzip -1c long
packed xz 10 xz -0c long
packed zstd 1 zstd -qc long
packed bzip2 2 bzip2 -1c long
packed tar.gz 4 tar -cz long
packed zip 150 zip -q1X - long
cat <(head -n 7 long | gzip) <(tail -n +8 long | gzip) >packed
check "gzip in two parts" prints "$whole" figures references,distinct_blocks,writes packed
tar -cf packed long t
check "an archive of two files" exits 1 'more than one file' cflructl trace info packed

finish
