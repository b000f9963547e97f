#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The counts of cflructl sim. If TRACES names a folder with an expected.csv, its rows too.

# shellcheck source=userspace/tests/sim/lib-sim.sh
. "$(dirname "$0")/lib-sim.sh"

pattern_hits() {
	pick hits sim patterns -p lru,fifo,lfu,2q,arc,opt -c 32 | paste -d ' ' - - - - - -
}

check "the hits of the nine patterns" prints "37982 37982 34622 37982 37957 41328
23100 23100 26940 31709 26940 37680
44020 44020 44142 45300 44142 47772
48407 48407 3510 48407 48407 48410
0 0 0 28585 0 39968
43724 43724 3128 43724 43721 43776
29980 29980 30000 29980 30000 30000
8960 8960 8980 8960 8980 9000
27038 26906 36637 32472 27950 39039" pattern_hits

printf '%s\n' 0,3 1,1 0,4 0,2 1,5 0,2 1,1 0,9 1,8 0,6 >example
check "hits and misses are split" prints 10,2,1,5,1,3,8 \
	pick references,hits,read_hits,read_misses,write_hits,write_misses,cold_misses \
	sim example -p cflru -c 4
check "ratios, evictions and cost" prints 0.2,1,3,1,3,29 \
	pick hit_ratio,warm_hit_ratio,clean_evictions,dirty_evictions,writebacks,cost \
	sim example -p cflru -c 4
check "--explain names the victims" prints "    3   4 2 5     3   4 5 2" \
	joined victim sim example -p cflru,dch-cflru -c 4 --explain
check "--explain shows the list and the cache" exits 0 '6 +read +2 +hit +- +0 +T2 +2 5\* 4 1\*$' \
	cflructl sim example -p arc -c 4 --explain
check "--explain shows a bypass" exits 0 '1 +read +3 +bypass' \
	cflructl sim example -p larc -c 4 --explain
check "--write-cost" prints 14 pick cost sim example -p cflru -c 4 --write-cost 3
check "a policy's own write_cost leaves the measure alone" prints 29 \
	pick cost sim example -p cflru:write_cost=3 -c 4
check "ranks, and costs against LRU and the floor" \
	prints "none,38,1.310344828,1.310344828,3 cflru,29,1,1,1 arc,29,1,1,1 floor,29,1,1," \
	joined policy,cost,cost_vs_lru,cost_vs_floor,rank \
	sim example -p none,cflru -p arc,floor -c 4
check "sizes in blocks, bytes and shares" prints "3 16 1 2 8" \
	joined cache_blocks sim example -p lru -c 3,64K,0.1%,35%,100%
check "a cache of 1T takes no such memory" prints "2 2" joined hits sim example -p lru,arc -c 1T
check "the default sizes" prints "20 200 2000" joined cache_blocks sim wl07 -p lru

json_cost() {
	cflructl sim example -p cflru:window=25,floor -c 4 -o json |
		jq -c 'map([.policy, .cost, .hits])'
}
check "JSON" prints '[["cflru:window=25",29,2],["floor",29,null]]' json_cost

first_in_table() {
	cflructl sim wl05 -p lru,2q -c 32 | awk 'NR == 4 { print $2 }'
}
check "the table is ranked" prints 2q first_in_table
check "the default comparison stays short" prints 27 wc -l < <(pick policy sim example 2>notes)

seq 100 | sed p | sort -n | cat - <(seq 100) >thrice
check "history=all lifts nhit's bound" prints "300 200" \
	joined bypasses sim thrice -p nhit,nhit:history=all -c 2

counts=references,hits,read_misses,writebacks,flush_writebacks
events 'W 0 16' 'W 0 8' FWS 'W 0 8' 'W 0 8' 'R 8 8' >flushes
check "a flush writes the dirty blocks and keeps them" prints "6,4,0,3,2 6,,0,3, 6,0,1,5,0" \
	joined $counts sim flushes -p lru,floor,none -c 8
events 'W 0 8' 'WF 0 8' 'WF 0 8' 'W 8 8' 'R 0 8' >fua
check "a FUA write is written, and nothing else" prints "5,3,0,3,2 5,,0,3," \
	joined $counts sim fua -p lru,floor -c 8
events 'W 0 40' 'D 4 24' 'R 0 40' >discard
check "a discard drops whole blocks and writes partly covered ones" prints "10,1,4,3,0 10,,4,3," \
	joined $counts sim discard -p lru,floor -c 8
events 'W 0 8' 'W 0 8' 'W 0 8' 'W 0 8' 'W 0 8' >timed
check "--flush-every" prints 3 pick writebacks sim timed -p lru -c 8 --flush-every 2
check "a time range" prints 2 pick references sim timed -p lru -c 8 --from 1 --until 3
check "--per-request" prints 2,1 pick references,hits sim <(events 'R 0 64' 'R 0 64') \
	-p lru -c 8 --per-request
printf '%s\n' 0,0,4096,w,0 1,0,4096,w,1 1,0,4096,w,2 >devices
check "devices are apart" prints 3,1 pick references,hits sim devices -p lru -c 8
check "--device" prints 2,1 pick references,hits sim devices -p lru -c 8 --device 1

# Sizes in blocks let the trace stream by; shares send it through the temporary file.
cflructl trace gen write-most long
same=policy,cache_blocks,$counts
distinct=$(pick cold_misses sim long -p none -c 1 2>notes)
sizes=$((distinct / 100)),$((distinct / 10))
pick $same sim long -p lru,arc:cluster=64 -c $sizes --jobs 5 >streamed 2>notes
check "threads change nothing" prints "$(cat streamed)" \
	pick $same sim long -p lru,arc:cluster=64 -c $sizes --jobs 1
check "a pipe takes shares" prints "$(cat streamed)" \
	pick $same sim <(cat long) -p lru,arc:cluster=64 -c 1%,10%
TMPDIR=$PWD/missing check "streaming needs no temporary file" cflructl sim example -p lru -c 4
TMPDIR=$PWD/missing check "a folder that is not there is named" exits 1 'missing.*TMPDIR' \
	cflructl sim example -p lru -c 50%

# One erase block, at 4 PiB, is written backwards; then reads push it out of the cache.
{ seq $((1 << 40 | 255)) -1 $((1 << 40)) | sed 's/^/1,/' && seq 256 | sed 's/^/0,/'; } >backwards
check "on sd, a cluster spares the merge" prints "512,2 512,2 256,1 ," \
	joined page_programs,rank sim backwards --nand sd:start=full -c 256 \
	-p none,lru,lru:cluster=auto,floor
check "programs against LRU" prints "1 0.5" joined programs_vs_lru \
	sim backwards --nand sd:start=full -c 256 -p none,lru:cluster=auto
check "a fresh flash copies nothing" prints "256,0" pick page_programs,block_erases \
	sim backwards --nand emmc:start=empty -p lru -c 16
check "the flash is aged by default" exits 0 '^[1-9][0-9]*$' pick gc_copies \
	sim long --nand emmc -p lru -c 16
check "a flash that is too small" exits 1 'beyond the flash' \
	cflructl sim backwards --nand emmc:size=1G

while read -r pattern options; do
	# shellcheck disable=SC2086 # the options are words
	check "refused: $options" exits 2 "$pattern" cflructl sim example $options
done <<'END'
lur.*lru.*floor --policy lur
window.*101 --policy cflru:window=101
window.*KEY=VALUE --policy cflru:window
bypass --policy lru:bypass=1
pieces.*0 --policy opt:pieces=0
floor.*window --policy floor:window=1
cache.*0 --cache 0
cache.*2T --cache 2T
floppy --nand floppy
spare.*x --nand sd:spare=x
write_cost --write-cost -1
jobs --jobs 0
--cache --explain
svg --plot a.pdf
END
check "--explain refuses a long trace" exits 1 'up to 10000' cflructl sim long -c 4 --explain
{ cat long && echo 1,x; } >damaged
check "a damaged line ends the run" exits 1 'damaged.*100001' cflructl sim damaged -p lru -c 4

# Belady's ties are free, so only opt's hits are compared.
expected_rows() {
	awk -F , -v OFS=, '$2 == "opt" { $5 = $6 = $7 = $8 = "" } 1' | sort
}

matches_expected() {
	local columns=cache_blocks,policy,references,hits,read_misses,dirty_evictions
	local rows policies

	rows=$(awk -F , -v name="$1" '$1 == name' "$TRACES/expected.csv" | cut -d , -f 2-)
	policies=$(cut -d , -f 2 <<<"$rows" | sort -u | paste -sd ,)
	diff <(expected_rows <<<"$rows") \
		<(pick "$columns,writebacks,cost" sim "$TRACES/$1" -p "$policies" | expected_rows)
}

[[ ${TRACES:-/} == /* ]] || TRACES=$root/$TRACES
if [[ ${TRACES-} && -f $TRACES/expected.csv ]]; then
	for name in $(tail -n +2 "$TRACES/expected.csv" | cut -d , -f 1 | sort -u); do
		check "expected.csv: $name" matches_expected "$name"
	done
fi
finish
