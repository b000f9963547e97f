#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A guess fits the header and the data, or is refused with a --columns that works.
# Functions are called through check.
# shellcheck disable=SC2317

# shellcheck source=lib-trace.sh
. "$(dirname "$0")/lib-trace.sh"

two='0 0 W 8+8|0 1 R 2048+16'
reads "disksim in bytes" 'disksim, time in ms, offsets in bytes, sizes in bytes' \
	'0.000 0 4096 4096 0\n1000.000 0 1048576 8192 1\n' "$two"
reads "disksim with only its sizes in bytes" 'disksim, time in ms, offsets in sectors' \
	'0.000 0 8 4096 0\n1000.000 0 2048 8192 1\n' "$two"
reads "bytes that would be too many sectors" disksim '0 0 0 4194304 0\n' '0 0 W 0+8192'
reads "spc in sectors" 'spc, offsets in sectors, sizes in sectors' \
	'0,8,8,w,0\n0,2048,16,r,1\n' "$two"
reads "alibaba in sectors" alibaba '0,W,8,8,0\n0,R,2048,16,1000000\n' "$two"
reads "alibaba in seconds" 'alibaba, time in s' '0,W,4096,4096,0.5\n0,R,1048576,8192,1.5\n' "$two"
reads "a few odd bytes change nothing" alibaba '0,W,4096,4096,0\n0,R,1048576,8192,1000000
0,R,1,1,1000000\n' "$two|0 1 R 0+1"
reads "--format keeps its units" disksim '0 0 4096 4096 0\n' '0 0 W 4096+4096' --format disksim
check "with a warning" exits 0 'read as sectors, but look like bytes' \
	cflructl trace info t --format disksim

reads "a plain header" table 'time,op,offset,size\n0,W,4096,4096\n1,R,1048576,8192\n' "$two"
check "is spelled out" grep -q -- '--columns time=1:s,op=2,offset=3:bytes,size=4:bytes' stderr
reads "names in any order" table 'Length;RW;TS;Offset\n4096;W;0;4096\n8192;R;1;1048576\n' "$two"
reads "names with units" table \
	'Time (µs),IO Type,Offset (sectors),size_kb\n0,Write,8,4\n1000000,Read,2048,8\n' "$two"
reads "units from the sizes" table 'time,op,offset,size\n0,W,8,8\n1,R,2048,16\n' "$two"
reads "units from a sequence" table 'op,offset,size\nW,8,4096\nW,16,4096\n' '0 0 W 8+8|0 0 W 16+8'
reads "a header in a comment" table '# time op lba bytes\n0 W 8 4096\n1 R 2048 8192\n' "$two"
reads "an op under any name" table 'time,what,lba,size\n0,W,8,4096\n1,R,2048,8192\n' "$two"
reads "SCSI codes" table \
	'time,opcode,lba,sectors\n0,0x2a,8,8\n1,0x28,2048,16\n' "$two"
reads "names that belie a format" table \
	'pid,op,offset,size,latency\n7,W,4096,4096,90\n8,R,1048576,8192,30\n' \
	'0 0 W 8+8|0 0 R 2048+16'
reads "a stated unit of time" 'disksim' \
	'time_s,dev,sector,sectors,flag\n0,0,8,8,0\n1,0,2048,16,1\n' "$two"
reads "names in colour" table 'op,\x1b[1;32mlba\x1b[0m,size\nW,8,4096\n' '0 0 W 8+8'
reads "blocks that are pages" mode-page 'op,block\n1,2\n' '0 0 W 16+8'
reads "msr's own header" msr \
	'Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime\n1,a,0,Write,4096,4096,9\n' \
	'0 0 W 8+8'
reads "alibaba's" alibaba 'device_id,opcode,offset,length,timestamp\n0,W,4096,4096,1\n' '0 0 W 8+8'
reads "a vague one leaves the format's units" disksim \
	'arrival device address size type\n0 0 8 8 0\n' '0 0 W 8+8'
reads "no op at all" table 'offset,size\n4096,4096\n' '0 0 R 8+8'
reads "a table of blkparse's events" 'table, Q events' \
	'TIME,ACTION,RWBS,BLOCK,NUM\n0,Q,WS,8,8\n0,P,N,,
0,D,WS,8,8\n1,C,WS,8,8\n1,Q,RA,2048,16\n' "$two"
reads "an event that is the op" table 'time,event,lba,size\n0,W,8,4096\n1,R,2048,8192\n' "$two"
reads "biosnoop" table 'TIME(s) COMM PID DISK T SECTOR BYTES QUE(ms) LAT(ms)
0.000000 Web Content 14 sda W 8 4096 0.01 0.70
1.000000 a b c 15 sda R 2048 8192 0.02 0.60\n' "$two"
refuses "joined rows are no long name" 'COMM PID T SECTOR BYTES
a 1 W 8 4096\nkworker 1 W 80000 4096 cat 1 W 8 4096\n' 't:3: the line has 10 fields'
refuses "nor do they supply the op" 'T,LBA,BYTES\nx,8,512,W\n' 't:2: the line has 4 fields'

apart='0 0 W 8+8|1 0 W 8+8'
reads "a device is kept" table \
	'time,device,offset,size,is_write\n0,0,4096,4096,1\n0,1,4096,4096,1\n' "$apart"
reads "beside cloudphysics's columns" cloudphysics \
	'version,time,op,size,lbn,volume_id\n1,0,2a,4096,8,0\n1,0,2a,4096,8,1\n' "$apart"
reads "beside pages" page-csv 'disk,page_id,is_write\n0,1,1\n1,1,1\n' "$apart"
reads "beside another" table 'asu,lba,size,op,time,disk\n0,8,4096,w,0,a\n0,8,4096,w,0,b\n' "$apart"
reads "by its values" table 'op,lba,size,target\nW,8,4096,sda\nW,8,4096,nvme0n1\n' "$apart"
refuses "three such columns" 'host,disk,lun,op,lba,size\na,0,0,W,8,512\n' \
	'column 3 separates devices'
for row in event:1 action:0 command:2a command:1; do
	printf 'time,%s,lba,sectors\n1,%s,8,8\n' "${row%:*}" "${row#*:}" >t
	check "a column of codes, $row, is not taken for all reads" \
		exits 1 'which column is the op' cflructl trace info t
done
printf 't,op,offset,size\n1.5,W,4096,4096\n' >t
check "a column t is pointed out" exits 0 "column 1, 't', .* time=1" cflructl trace info t
printf 'op,lba,size,tenant\nW,8,4096,1\n' >t
check "an unknown column is pointed out" exits 0 "column 4, 'tenant', is not read" \
	cflructl trace info t
printf 'op,lba,size,disk\nW,8,4096,1\n' >t
check "and a device that --columns leaves out" exits 0 'column 4 names devices' \
	cflructl trace info t --columns op=1,offset=2,size=3

# offers TEXT REQUESTS...: TEXT is refused, and each --columns in the message gives its REQUESTS.
offers() {
	local list lists

	printf %b "$1" >t
	exits 1 '' cflructl trace info t >message || return
	cat message
	mapfile -t lists < <(sed -n 's/.*--columns \([a-z]*=[^ ]*\)$/\1/p' message)
	((${#lists[@]} == $# - 1)) || return
	for list in "${lists[@]}"; do
		shift
		prints "$1" requests t --columns "$list" || return
	done
}
check "sectors or bytes" offers '0 0 1024 512 0\n' '0 0 W 1024+512' '0 0 W 2+1'
check "sectors or blocks" offers 'op,offset,size\nW,3,1\n' '0 0 W 3+1' '0 0 W 24+8'
check "which flag writes" offers 'lba,bytes,op\n8,512,1\n' '0 0 W 8+1' '0 0 R 8+1'
check "two formats" offers '1,5,28,512,1\n' '5 0 R 28+512' '0 0 R 1+1'
check "no known layout" offers '0.5\tWrite\t4096\t4096\n1.5\tRead\t1048576\t8192\n' "$two"
check "flags in no known layout" offers '8 8 1 0.5\n2048 16 0 1.5\n' "$two"
check "an op that has no name" offers 'time,lba,size,x\n0,8,4096,1\n1,2048,8192,0\n' "$two"
refuses "tencent's columns with other times" '5,8000,8,1,0\n7,9000,8,0,1\n' 'a guess.*--columns'
for i in {1..20}; do echo "0,$((i * i * 40960)),4096,w,$i"; done >t
check "spc with offsets that are all round" exits 1 'offset=2:bytes' cflructl trace info t
refuses "cloudphysics has one version" '1,5,2a,512,8\n2,5,2a,512,8\n' 'first column is no version'
refuses "eight numbers need not be nexus5" '8 8 7 1 1.0 1.1 1.2 1.3\n' 'third column is not'
refuses "words alone get an example" 'a b\nc d\n' '--columns time=1'

finish
