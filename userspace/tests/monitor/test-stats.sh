#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# stats and top, on a made-up debugfs.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

# device NAME KEY VALUE...
device() {
	mkdir -p "debug/dm-cflru/$1"
	printf '%s %s\n' "${@:2}" >"debug/dm-cflru/$1/stats"
}

stats() {
	cflructl stats --debugfs debug "$@"
}

# json FILTER [ARGUMENT...]
json() {
	stats -o json "${@:2}" | jq -c "$1"
}

count_lines() {
	"${@:2}" | grep -c -- "$1"
}

passes_promtool() {
	stats -o prometheus | "$root/qemu/promtool.sh" check metrics
}

check "no debugfs" exits 3 'modprobe dm-cflru.*mount -t debugfs' stats
mkdir -p debug/dm-cflru
check "no devices" exits 0 'There are no devices' stats
check "no devices, in JSON" prints '[]' json .

device data policy lru capacity 4096 dirty 1024 read_hits 3000 read_misses 1000 \
	write_hits 6000 write_misses 2000 writebacks 976 flushes 5 errors 0 mode writeback \
	device_state ok
device flash host_reads 1000 host_writes 25600 page_programs 64000 block_erases 250 \
	busy_ns 1500000000 profile emmc erase_blocks 100 endurance 0 erase_total 50000 \
	read_only 0 elapsed_ms 864000

# 250,000 erases are left, a thousand times those of the 864 seconds and 100 MiB.
check "the tables" prints "\
CACHE  POLICY  SIZE  DIRTY  READS  WRITES  HIT RATIO  WRITEBACKS  WRITES SAVED  FLUSHES  BELOW
data   lru      16M  25.0%   4000    8000      75.0%         976         75.0%        5  ok

FLASH  PROFILE  READS  WRITES  PROGRAMS  WRITE AMP  ERASES   WEAR  WRITABLE  LIFETIME
flash  emmc      1000   25600     64000       2.50     250  16.7%     97.7G  10.0 days
Wear and lifetime assume 3000 erases a block; --endurance changes that." stats
check "JSON has the figures" prints '["data","cflru",0.75,0.75,3000,false]' \
	json '.[] | [.name, .target, .hit_ratio, .writes_saved, .read_hits, has("wear")]' data
check "--endurance" prints '[0.5,172800]' \
	json '.[] | [.wear, .lifetime_seconds]' /dev/mapper/flash --endurance 1000
check "the columns of CSV" exits 0 '^name,target,hit_ratio,dirty_ratio,writes_saved,' stats -o csv
check "a typo in a name" exits 3 "did you mean 'data'" stats dat

check "rates" prints '[0,null,1024,true]' json \
	'.[] | [.read_hits_per_second, .hit_ratio, .dirty, .interval_seconds >= 0.01]' data 0.01 1
check "a report for each interval" prints 3 count_lines 'READS/s.*HIT' stats 0.01 3
check "one header for all intervals" prints 1 count_lines ^name stats -o csv -i 10ms -c 3
check "an interval with a unit" prints 2 count_lines 'READS/s.*HIT' stats 10ms 2
check "a bad interval" exits 2 "interval '0'" stats -i 0
check "a count with no interval" exits 2 'needs --interval' stats -c 2
check "top shows totals, then rates too" prints 3 count_lines '^data ' \
	cflructl top --debugfs debug -i 0.01 -c 2

device worn host_writes 1 erase_blocks 10 endurance 5 erase_total 45 read_only 1
device "a\"b\\" policy lru mode unsafe errors 2 failed 1 capacity 8
check "worn-out flash" exits 0 '^worn .* 90.0% +0B +worn out' stats worn
check "unsafe mode is pointed out" exits 0 'mode unsafe ignores flushes' stats
check "errors are pointed out" exits 0 'has had 2 errors' stats

device card policy lru capacity 8 dirty 3 device_state replaced flush_on_close on
check "a lost device shows in the table" exits 0 '^card .* replaced$' stats
check "and in the rates" exits 0 '^card .* replaced$' stats card 0.01 1
check "and is explained" exits 0 'card: 3 blocks can never be written back' stats
check "top explains it too" exits 0 'card: its device no longer holds the same medium' \
	cflructl top --debugfs debug -c 1
check "JSON has the state" prints '["replaced","on"]' \
	json '.[] | [.device_state, .flush_on_close]' card
check "Prometheus: the state that holds" \
	exits 0 '^cflru_device_state\{name="card",state="replaced"\} 1$' stats -o prometheus
check "Prometheus: those that do not" prints 6 count_lines '^cflru_device_state.* 0$' \
	stats card -o prometheus

device logs policy lru capacity 8 mode delayed max_age 30 bytes_in 104857600 bytes_out 5242880 \
	journal sealed journal_blocks 8192 commits 7 raw_bytes 50000 compressed_bytes 2000 \
	uncommitted 3 uncommitted_age 12 device_state conflict
check "a journal's figures" exits 0 '^logs +delayed +sealed +32M +100M +5M +25.0 +7 +12K +12$' stats
check "and its rates" exits 0 '^logs +delayed +sealed +32M +0B +0B +- +0.0 ' stats logs 0.01 1
check "delayed mode is pointed out" exits 0 'can lose the last 30 seconds' stats
check "a conflict is explained" exits 0 'logs: its device is not as its journal left it' stats
check "and what to do" exits 0 "logs: .*'cflructl journal recover'" stats
bytes='in_bytes_total.* 104857600\|out_bytes_total.* 5242880'
check "Prometheus: the journal" prints 4 count_lines \
	"^cflru_\($bytes\|compression.* 25\|uncommitted_age_seconds.* 12\)$" \
	stats logs -o prometheus

check "Prometheus: a counter" exits 0 '^cflru_read_hits_total\{name="data"\} 3000$' \
	stats -o prometheus
check "Prometheus: base units" exits 0 '^cflru_nand_busy_seconds_total\{name="flash"\} 1.5$' \
	stats -o prometheus
check "Prometheus: labels are escaped" \
	exits 0 '^cflru_info\{name="a\\"b\\\\",policy="lru",mode="unsafe"\} 1$' stats -o prometheus

# shellcheck disable=SC2046 # words are wanted
device all-cache $(stats -o csv | head -n 1 | tr , '\n' | sed '/host_writes/d; s/$/ 1/')
# shellcheck disable=SC2046
device all-flash $(stats -o csv | head -n 1 | tr , '\n' | sed 's/$/ 1/')
check "promtool accepts every metric" passes_promtool

finish
