#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only

# shellcheck source=userspace/tests/lib-sim.sh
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

check "a missing trace" exits 1 nothing cflructl advise nothing
check "a bad size" exits 2 'max-size.*huge' cflructl advise loop --max-size huge
finish
