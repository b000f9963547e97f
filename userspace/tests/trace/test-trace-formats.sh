#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Each format is detected and means what it should; options select from it.
# shellcheck source=lib-trace.sh
. "$(dirname "$0")/lib-trace.sh"

pages='0 0 W 16+8|0 0 R 24+8'
reads "plain mode-page" mode-page '1,2\n0,3\n' "$pages"
reads "page-csv, by name" page-csv 'note,is_write,page_id\nx,1,2\n,0,3\n' "$pages"
reads "page-csv with is_read" page-csv 'page_id,is_read\n2,0\n3,1\n' "$pages"
reads "plain page-list" page-list '17\n0\n' '0 0 R 136+8|0 0 R 0+8'
reads "plain page-mode" page-mode '2 1 \n3 0 \n' "$pages"
reads "pages 0 and 1 come after their modes" mode-page '1,0\n0,1\n' '0 0 W 0+8|0 0 R 8+8'
refuses "modes without pages" '1,\n0,\n' 't:1: the page column is empty'
refuses "modes without pages, by tabs" '1\t\n0\t\n' 't:1: the page column is empty'
reads "pages 1 and 0" page-list '1\n0\n' '0 0 R 8+8|0 0 R 0+8'
reads "pages and an empty column" page-list '1,\n2,\n' '0 0 R 8+8|0 0 R 16+8'
reads "--format says they are pages" page-list '1,\n' '0 0 R 8+8' --format page-list

two='1 0 W 8+16|2 1.5 R 3+1'
reads "plain spc" spc '1,8,8192,w,2.0\n2,3,512,R,3.5\n' "$two"
reads "spc with more fields" spc '1,8,8192,w,2.0,x\n2,3,512,R,3.5,y\n' "$two"
reads "plain alibaba" alibaba '1,W,4096,8192,7\n2,R,1536,512,1500007\n' "$two"
reads "disksim in ms" 'disksim, time in ms' '0.000 1 8 16 0\n1500.000 2 3 1 1\n' "$two"
reads "disksim in ns" 'disksim, time in ns' '0 1 8 16 0\n1500000000 2 3 1 1\n' "$two"
reads "msr: a disk is of a host" msr \
	'128166000000000000,a,1,Write,4096,8192,9\n128166000015000000,b,1,Read,1536,512,9\n' \
	'0 0 W 8+16|1 1.5 R 3+1'
reads "plain cloudphysics" cloudphysics \
	'version,time,op,size,lbn\n1,5,2a,8192,8\n1,7,28,512,3\n1,8,35,0,0\n' \
	'0 0 W 8+16|0 2 R 3+1|0 3 FWS'
reads "plain tencent" tencent '1538323200,8,16,1,1\n1538323202,3,1,0,2\n' '1 0 W 8+16|2 2 R 3+1'
reads "tencent with small sizes and volumes" tencent \
	'1538323200,8000,8,1,0\n1538323200,9000,28,0,1\n' '0 0 W 8000+8|1 0 R 9000+28'
reads "tencent under its own names" tencent 'Timestamp,Offset,Size,IOType,VolumeID\n0,8,16,1,7\n' \
	'7 0 W 8+16'
reads "disksim with a date is not tencent" disksim '1538323200 0 8000 1 0\n' '0 0 W 8000+1'
systor='10.0,0.001,W,1,4096,8192\n11.0,,,1,0,512\n11.5,0.002,R,2,1536,512\n'
reads "plain systor" systor "Timestamp,Response,IOType,LUN,Offset,Size\n$systor" "$two"
check "its blank op is counted" prints 2,1,0 figures requests,left_out,skipped_lines t
reads "systor with no header" systor "$systor" "$two"
reads "nexus5, less the driver's sector" nexus5 \
	'8\t\t17\t\t8704\t\t5\t\t1.0\t\t1.1\t\t1.2\t\t1.3\n64 8 4096 4 2.5 2.6 2.7 2.8\n' \
	'0 0 W 8+16|0 1.5 R 64+8'
reads "fiu, where a name has a blank" fiu \
	'1000 7 Web Content 8 16 W 6 0 0a\n1500001000 8 cat 3 1 R 6 1 ff\n' '0 0 W 8+16|1 1.5 R 3+1'
reads "blkparse's letters in a table" spc \
	'0,8,512,WS,0\n0,8,512,RA,0\n0,8,512,WFS,0\n0,9,512,WFS,0
0,0,0,FWS,0\n0,8,512,FW,0\n0,8,512,DS,0\n' \
	'0 0 W 8+1|0 0 R 8+1|0 0 WF 8+1|0 0 WF 9+1|0 0 FWS|0 0 FWS|0 0 W 8+1|0 0 D 8+1'
reads "and in place of a mode" mode-page 'WS,2\nRM,3\n' "$pages"
refuses "NA is none of them" '0,8,512,W,0\n0,8,512,NA,0\n' "t:2: the op 'NA'"
reads "fio 2" fio \
	'fio version 2 iolog\na add\na open\na write 4096 512\na wait 2000 0
b trim 0 4096\na sync 0 0\na close\n' \
	'0 0 W 8+1|1 0.002 D 0+8|0 0.002 FWS'
reads "fio 3, two runs" fio \
	'fio version 3 iolog\n1 f add\n5 f read 0 512\n9 f datasync 0 0
fio version 3 iolog\n2 f write 0 512\n' \
	'0 0 R 0+1|0 0.000004 FWS|0 0.000006 W 0+1'
reads "plain lackey" lackey \
	'==7== Lackey\nI  00001000,3\n L 00000200,8\n S 000001fc,8\n M 0,4\n==7== \n' \
	'0 0 R 8+1|0 0 R 1+1|0 0 W 0+2|0 0 W 0+1'

# event SECONDS TEXT
event() {
	printf '  8,16   0        1 %15s  99  %s\\n' "$1" "$2"
}
summary='CPU0 (8,16):\n Reads Queued: 1, 4KiB\t Writes Queued: 0, 0KiB\n'
summary+='\nEvents (8,16): 9 entries\n'
reads "blkparse counts Q events" 'blkparse, Q events' "$(
	event 0.0 'D R 0 + 8 [early]'
	event 1.0 'Q FWFS 8 + 8 [jbd2/sda1-8]'
	event 1.1 'm N cfq99 insert_request'
	event 1.2 'UT N [swapper] 1'
	event 1.3 'D WS 8 + 8 [jbd2/sda1-8]'
	event 1.4 'C WS 8 + 8 [0]'
	event 2.0 'Q FWS [sync]'
	event 3.0 'Q DS 16 + 64 [fstrim]'
	event 4.0 'Q RA 0 + 1 [Web Content]'
)$summary" '8,16 0 FWS|8,16 0 WF 8+8|8,16 1 FWS|8,16 2 D 16+64|8,16 3 R 0+1'
reads "blkparse counts D events, once" 'blkparse, D events' "$(
	event 0.0 'I W 8 + 8 [a]'
	event 0.0 'D W 8 + 8 [a]'
	event 0.1 'R W 8 + 8 [0]'
	event 0.2 'D W 8 + 8 [a]'
	event 0.3 'D R 36 (12 00 00 00 24 00 ..) [scsi_id]'
	event 1.0 'D W 8 + 8 [a]'
	event 2.0 'D FN [kworker/0:1H]'
	event 1266874889.708668759 'D R 0 + 8 [wrapped]'
)$summary" '8,16 0 W 8+8|8,16 1 W 8+8|8,16 2 FWS|8,16 0 R 0+8'
reads "blkparse with only completions" 'blkparse, C events' "$(
	event 0.0 'C WS 8 + 8 [0]'
	event 0.5 'C WS 8 [0]'
	event 1.0 'C R 0 + 8 [0]'
)" '8,16 0 W 8+8|8,16 1 R 0+8'
reads "each partition has its own start" blkparse "$(
	event 0.0 'A W 100 + 8 <- (253,0) 3'
	event 0.0 'A W 163 + 8 <- (8,17) 100'
	event 0.0 'A W 4104 + 8 <- (8,18) 8'
	event 0.0 'A W 263 + 8 <- (8,17) 200'
	event 0.0 'Q W 263 + 8 [a]'
	event 0.0 'Q W 4104 + 8 [a]'
	event 0.0 'A R 9035 + 1 <- (8,19) 1'
	event 0.0 'Q R 9035 + 1 [a]'
	event 0.0 'Q R 34 + 1 [a]'
)" '8,16 0 W 256+8|8,16 0 W 4104+8|8,16 0 R 9033+1|8,16 0 R 34+1'

reads "ftrace counts one kind of event" 'ftrace, Q events' '# tracer: nop\n#
 Web Content-7 [001] ..... 5.000000: block_bio_remap: 8,0 WS 71 + 8 <- (8,1) 8
 Web Content-7 [001] ..... 5.000000: block_bio_queue: 8,0 WS 71 + 8 [Web Content]
 Web Content-7 [001] ..... 5.100000: block_rq_issue: 8,0 WS 4096 () 71 + 8 be,0,4 [Web Content]
 <idle>-0 [000] d.s2. 5.200000: sched_wakeup: comm=a pid=1
 <idle>-0 [000] d.s2. 5.300000: block_rq_complete: 8,0 WS () 71 + 8 be,0,4 [0]
 a-1 [000] ..... 6.000000: block_bio_queue: 8,0 FWS 0 + 0 [a]\n' '8,0 0 W 64+8|8,0 1 FWS'
reads "trace-cmd" 'ftrace, D events' 'cpus=2
 a-1 [000] 5.000000: block_rq_issue:   8,0 RA 512 () 3 + 1 [a]
 a-1 [000] 5.500000: block_rq_issue:   8,0 N 36 (12 00 00 00 24 00) 0 + 0 [a]
 a-1 [000] 6.000000: block_rq_issue:   8,0 FF 0 () 0 + 0 [a]\n' '8,0 0 R 3+1|8,0 1 FWS'
reads "perf script, with stacks" 'ftrace, D events' \
	'a 1 [000] 5.000000: block:block_rq_issue: 8,0 WFS 512 () 3 + 1 0x2,0,4 [a]
\tffffffff8150d0a1 blk_mq_start_request+0x91 ([kernel.kallsyms])\n
a 1 [000] 6.000000:  1 block:block_rq_issue: 8,0 DS 512 () 8 + 8 [a]\n' '8,0 0 WF 3+1|8,0 1 D 8+8'
issue='a-1 [000] 5.000000: block_rq_issue: 8,0 W 512 () 3 + 1 [a]\n'
reads "a task that sounds like blkparse's summary" ftrace "CPU 0/KVM$issue" '8,0 0 W 3+1'
refuses "a cut tracepoint" "$issue${issue% *}" 't:2: the event is not'
refuses "lost events" "$issue${issue}CPU:1 [LOST 9 EVENTS]\n" 't:3: the kernel lost events'

table='when op where size\n10 Write 1 2\n12 flush - -\n14 trim 4 4\n'
reads "--columns with units" columns "$table" '0 0 W 8+4|0 0.002 FWS|0 0.004 D 32+8' \
	--columns time=1:ms,op=2,offset=3:blocks,size=4:kib
reads "--columns knows a Windows date" 'columns, time in 100ns' \
	'128166000000000000 \t0\t512\t1\n128166000010000000 \t512\t512\t0\n' '0 0 R 0+1|0 1 W 1+1' \
	--columns time=1,offset=2,size=3,op=4:write0
reads "--columns with bit0" columns '0 512 5\n0 512 4\n' '0 0 W 0+1|0 0 R 0+1' \
	--columns offset=1,size=2,op=3:bit0
reads "--columns with a command and an event" columns 'a b Q W 0 512\nc D W 0 512\nc Q R 0 512\n' \
	'0 0 W 0+1|0 0 R 0+1' --columns command=1,event=2,op=3,offset=4,size=5
reads "--format needs no header" page-csv '2,1\n3,0\n' "$pages" --format page-csv
for list in offset=1 page=1,size=2 page=0 page=1,op=1 page=1,page=2 page=1:us pages=1 'page=1,'; do
	check "--columns $list is refused" exits 2 '--columns: ' \
		cflructl trace info t --columns "$list"
done

printf '1,0,4096,w,5\n2,0,4096,w,6\n1,8,8191,r,7\n2,0,0,r,8\n2,1,4096,r,9\n' >t.spc
keys=devices,seconds,requests,references,read_share
keys+=,distinct_blocks,written_blocks,footprint_bytes,sequential_share
check "info counts" prints 2,4,4,6,0.6666666667,5,2,20480,0.25 figures \
	"$keys" t.spc
check "an empty request is told of" exits 0 'no bytes left out: 1' cflructl trace info t.spc
check --device prints '2 1 W 0+8|2 4 R 1+8' requests t.spc --device 2
check "--from and --until" prints '2 1 W 0+8' requests t.spc --from 1000ms --until 2
printf '0,0,512,w,%s\n' 5 6 7 8 >same.spc
check "a range of like lines" prints '0 1 W 0+1|0 2 W 0+1' requests same.spc --from 1 --until 3
refuses "a bad line after like lines" "$(<same.spc)\n0,x,512,w,9\n" "t:5: the offset 'x'"
check "a wrong device" exits 1 "other than '3' are: 1 2" cflructl trace info t.spc --device 3
check "an empty range" exits 1 'last request comes 4.0* s after' cflructl trace info t.spc --from 1h
check "a range needs times" exits 1 'has none' cflructl trace info zipf --until 1

printf '0\n4503599627370496\n18446744073709551615\n' >wide
check "64-bit pages survive" prints "$(<wide)" cflructl trace convert wide --to page-list
printf ' S fffffffffffff000,8\n L 000ffffffffff000,8\n' >wide
check "64-bit addresses do not collide" prints 2 figures distinct_blocks wide

finish
