#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

# shellcheck source=userspace/tests/sim/lib-sim.sh
. "$(dirname "$0")/lib-sim.sh"

# 1,000 blocks, all written ten times over.
for _ in {1..10}; do
	seq 1000 | sed 's/^/1,/'
done >loop
check "the smallest size that holds the loop" prints lru,1024,0.9,1000,10000 \
	pick policy,cache_blocks,saving,writebacks,uncached_writes advise loop
check "in words" exits 0 '^Use a cache of 4M with the policy lru: it saves 90%' cflructl advise loop
check "with a command" exits 0 'create NAME DEVICE --size 4M --policy lru' cflructl advise loop
check "it warns that flushes are missing" exits 0 'records no flushes' cflructl advise loop
check "--max-size" exits 0 'size 4000K ' cflructl advise loop --max-size 1000

{ yes 1,7 | head -n 5000 && seq 5000 | sed 's/^/0,/' && seq 5000 | sed 's/^/0,/'; } >hot
check "a size that adds little is passed over" prints 256 pick cache_blocks advise hot

seq 5000 >scan
check "a scan" exits 0 '^A cache will not help' cflructl advise - <scan
check "a scan, for programs" prints none,0,0 pick policy,cache_blocks,saving advise scan

events 'W 0 8' FWS 'W 0 8' FWS 'W 0 8' FWS >commits
check "a flush after each write" exits 0 '^A cache will not help' cflructl advise commits
check "and it says why" exits 0 'force 3 of the 3 blocks' cflructl advise commits

printf '0,0,4096,w,%d\n' 0 100 200 300 >slow
check "rewrites slower than max_age" exits 0 '^A cache will not help' cflructl advise slow
check "--max-age 0" prints 0.75 pick saving advise slow --max-age 0

seq 2047 -1 0 | sed 's/^/1,/' >backwards
check "order alone saves no blocks" prints none pick policy advise backwards
check "but it saves flash" exits 0 "^[a-z]+:cluster=auto,256$" pick policy,cache_blocks \
	advise backwards --nand sd:start=full

check "the command has that age" exits 0 ' max_age=0$' cflructl advise slow --max-age 0
check "in whole seconds" exits 0 ' max_age=251$' cflructl advise slow --max-age 250.5
check "or none, if the trace has no times" exits 0 ' max_age=0$' cflructl advise loop

# keeps_promise TRACE [OPTION...]: sim, with the settings of the printed command, counts what
# advise did.
keeps_promise() {
	local form='--size ([^ ]+) --policy ([^ ]+:cluster=[0-9]+:[^ ]+) --mode writeback'
	local counts=read_misses,writebacks,flush_writebacks

	[[ $* != *--nand* ]] || counts+=,page_programs
	[[ $(cflructl advise "$@") =~ $form\ max_age=([0-9]+) ]] || return
	prints "$(pick "$counts" advise "$@")" pick "$counts" sim "$@" -c "${BASH_REMATCH[1]}" \
		--policy "${BASH_REMATCH[2]}" --flush-every "${BASH_REMATCH[3]}"
}
swap=$root/samples/swap.blkparse.xz
check "the command gives what was promised" keeps_promise "$swap"
check "on an SD card too" keeps_promise "$swap" --nand sd:start=full --write-cost 3
check "and with no times" keeps_promise backwards --nand sd:start=full
check "with the write cost" exits 0 :write_cost=3: cflructl advise loop --write-cost 3

# A few hot blocks among many, which clusters would write again and again.
cflructl trace gen zipf skewed && sed -i 30000q skewed
check "frugal is tried without clusters" prints frugal pick policy advise skewed --max-size 1M

# by_every_run TRACE FLASH: the policy and size that the rule gives, from all runs up to 16M.
by_every_run() {
	local policies=none,lru,cflru,arc,frugal:cluster=auto,frugal

	policies+=,lru:cluster=auto,arc:cluster=auto
	pick policy,cache_blocks,busy_ns sim "$1" --nand "$2" -p "$policies" -c 1M,2M,4M,8M,16M |
		awk -F , '
		$1 == "none" { bare = $3; next }
		!($2 in time) || $3 < time[$2] { time[$2] = $3; policy[$2] = $1 }
		NR == 2 || $3 < best { best = $3 }
		END {
			for (size = 256; bare - time[size] < 0.9 * (bare - best); size *= 2)
				;
			print policy[size] "," size
		}'
}
head -n 12000 skewed >brief
for flash in sd emmc; do
	check "the search on $flash finds what all the runs would" \
		prints "$(by_every_run brief $flash)" \
		pick policy,cache_blocks advise brief --nand $flash --max-size 16M
done
check "a size in the middle" prints "$(by_every_run loop emmc)" \
	pick policy,cache_blocks advise loop --nand emmc --max-size 16M

# A partition begins at sector 63, and each of its 30 blocks is written once.
for ((sector = 0; sector < 240; sector += 8)); do
	echo "8,1 0 1 0.0 1 A W $((sector + 63)) + 8 <- (8,1) $sector"
	echo "8,0 0 2 0.0 1 Q W $((sector + 63)) + 8 [a]"
done >remapped
grep Q remapped >unaligned
check "blocks count from the partition's start" prints none,30 pick policy,uncached_writes \
	advise remapped
check "a start that is not shown gets a warning" exits 0 'misaligned by 7 sectors' \
	cflructl advise unaligned
check "from sim too" exits 0 'partition-start 7' cflructl sim unaligned -p lru
check "--partition-start" prints none,30 pick policy,uncached_writes \
	advise unaligned --partition-start 63
check "aligned requests get none" exits 1 '' grep misaligned \
	<(cflructl advise remapped 2>&1; cflructl advise "$swap" --max-size 1M 2>&1)
printf '%s,0,4096,w,0\n' 1 2 1 2 >two
check "several devices are pointed out" exits 0 "2 devices share" cflructl advise two

check "a missing trace" exits 1 nothing cflructl advise nothing
check "a bad size" exits 2 'max-size.*huge' cflructl advise loop --max-size huge
finish
