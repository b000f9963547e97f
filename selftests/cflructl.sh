#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# cflructl's commands that manage and watch devices, against the real targets.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"

CACHE=${PREFIX}cache
FLASH=${PREFIX}flash

# expect_exit STATUS PATTERN COMMAND...
expect_exit()
{
	local output status=0

	output=$("${@:3}" 2>&1) || status=$?
	echo "$output"
	expect_eq "$status" "$1" "the exit status of '${*:3}'"
	grep -qE -e "$2" <<<"$output" || fail "'${*:3}' did not say '$2'"
}

make_flash()
{
	cflructl nand create "$FLASH" --size 16M timing=off "$@"
	defer remove_device flash
}

# make_cache DEVICE [ARGUMENT...]
make_cache()
{
	cflructl create "$CACHE" "$1" --size 1M max_age=0 "${@:2}"
	defer remove_device cache
}

# write_data BLOCKS: they stay dirty.  After a short block, dd would flush.
write_data()
{
	head -c $(($1 * 4096)) /dev/urandom >data
	dd if=data of="$(dev cache)" bs=8k oflag=direct status=none
}

# expect_data NAME
expect_data()
{
	dd if="$(dev "$1")" bs="$(stat -c %s data)" count=1 iflag=direct status=none | cmp - data
}

# csv COLUMNS COMMAND...: those of its last row.
csv()
{
	cflructl "${@:2}" --output csv | tail -n 1 | cut -d , -f "$1"
}

life_of_a_cache()
{
	make_flash
	expect_exit 0 "^0 32768 cflru $(dev flash) 0 512 4 policy frugal cluster auto$" \
		cflructl create "$CACHE" "$(dev flash)" --size 2M --dry-run
	[[ ! -e $(dev cache) ]]
	make_cache "$(dev flash)" >said
	grep 'in 1M of RAM, with policy=frugal cluster=auto' said
	write_data 100
	expect_eq "$(csv 2-4,6- list "$CACHE")" \
		"cflru,16777216,active,$(dev flash),1048576,409600,frugal,writeback,"

	expect_exit 2 "window '101'" cflructl set "$CACHE" policy=lru window=101
	expect_stat cache policy frugal
	cflructl set "$CACHE" policy=arc write_cost 5
	expect_stat cache dirty 100
	cflructl resize "$CACHE" --size 3M
	expect_eq "$(get_stat cache capacity) $(get_stat cache policy)" "768 arc"
	expect_stat cache write_cost 5
	expect_data flash

	write_data 100
	cflructl flush "$CACHE"
	expect_data flash
	cflructl flush "$CACHE" --drop
	expect_stat cache resident 0
	cflructl reset "$CACHE"
	expect_stat cache writebacks 0

	write_data 100
	cflructl remove "$CACHE"
	[[ ! -e $(dev cache) ]]
	expect_data flash
}

refusals()
{
	make_flash
	expect_exit 1 'the kernel says: .*ftl' cflructl set "$FLASH" ftl=bast
	expect_exit 1 'the kernel says: ' cflructl nand create "${PREFIX}huge" --size 8000000T
	expect_failure dm info huge
	expect_exit 1 'not a cache' cflructl resize "$FLASH" 1M
	make_cache "$(dev flash)"
	expect_exit 5 'called .* already' cflructl create "$CACHE" "$(dev flash)" --size 1M
	expect_exit 5 'otherwise in use' cflructl create "${PREFIX}two" "$(dev flash)" --size 1M
	expect_exit 5 'is in use' cflructl remove "$FLASH"

	create_device other '0 8 zero'
	expect_exit 3 'there is no' cflructl remove "${PREFIX}other"
	expect_exit 0 'unsafe ignores flushes' cflructl set "$CACHE" mode=unsafe
}

remove_keeps_what_cannot_be_written()
{
	make_flash
	create_device below "0 32768 linear $(dev flash) 0"
	make_cache "$(dev below)"
	write_data 10
	reload_device below '0 32768 error'
	expect_exit 6 '10 blocks are only in RAM' cflructl remove "$CACHE"
	expect_exit 6 '10 blocks' cflructl resize "$CACHE" 2M
	expect_eq "$(csv 4 list "$CACHE")" failing

	reload_device below "0 32768 linear $(dev flash) 0"
	cflructl remove "$CACHE"
	expect_data flash

	make_cache "$(dev below)"
	write_data 10
	reload_device below '0 32768 error'
	cflructl remove "$CACHE" --force
	[[ ! -e $(dev cache) ]]
}

# has_child PID
has_child()
{
	grep -qs "^PPid:[[:space:]]*$1\$" /proc/[0-9]*/status
}

# While the device below is suspended, the write-back cannot end.
remove_can_be_interrupted()
{
	local pid status=0

	make_flash
	make_cache "$(dev flash)"
	write_data 100
	dm suspend flash
	cflructl remove "$CACHE" &
	pid=$!
	(wait_for has_child $pid) || status=$?
	kill -INT $pid
	dm resume flash
	wait $pid || status=$?
	expect_eq $status 130
	expect_data cache
}

start_from_a_table()
{
	local uuid

	uuid=$(</proc/sys/kernel/random/uuid)
	make_flash
	mkswap -U "$uuid" "$(dev flash)"
	printf '%s\n' "$CACHE UUID=${uuid^^} 1M read-only" "${PREFIX}off /dev/none 1M noauto" >table
	cflructl start --file table
	defer remove_device cache
	expect_exit 0 'running already' cflructl start --file table
	cflructl resize "$CACHE" 2M
	expect_eq "$(csv 4,6 list "$CACHE")" "read-only,$(dev flash)"
}

stats_with_and_without_debugfs()
{
	local name key value with

	make_flash start=aged endurance=1000
	make_cache "$(dev flash)" --policy lru
	write_data 100
	dd if=data of="$(dev cache)" bs=8k oflag=direct status=none
	message cache flush
	expect_eq "$(csv 3-5 stats "$CACHE")" 0.5,0,0.5

	for name in "$CACHE" "$FLASH"; do
		with=$(cflructl stats "$name" --output json)
		while read -r key value; do
			[[ $with == *"\"$key\": "* ]] || fail "stats leaves out $key $value"
		done <"$DEBUGFS/$name/stats"
	done

	with=$(cflructl stats "$CACHE" --output json)
	# shellcheck disable=SC2016 # for the inner shell
	expect_eq "$(unshare -m sh -c 'umount /sys/kernel/debug && cflructl stats $0 -o json' \
		"$CACHE")" "$with"

	dd if=/dev/zero of="$(dev cache)" bs=1M count=4 oflag=direct conv=fsync status=none
	expect_exit 0 "^$FLASH .*[0-9]G +[0-9.]+ [a-z]+$" cflructl stats "$FLASH"
}

record_a_trace()
{
	local pid

	make_flash
	make_cache "$(dev flash)"
	cflructl record "$(dev cache)" trace 2>said &
	pid=$!
	(wait_for grep -q recording said) || true
	dd if=/dev/zero of="$(dev cache)" bs=8k seek=5 count=3 oflag=direct conv=fsync status=none
	kill -INT $pid
	wait $pid
	expect_eq "$(awk '$7 ~ /^W/ { printf "%s+%s ", $8, $10 } $7 ~ /^F/ { printf "F" }' trace)" \
		'80+16 96+16 112+16 F'
	expect_exit 0 '"writebacks": 6,' cflructl sim trace --policy lru --cache 64 --output json
	expect_exit 1 'File exists' cflructl record "$(dev cache)" trace
	[[ -z $(find /sys/kernel/{,debug/}tracing/instances -name "cflructl-$pid" 2>/dev/null) ]]
}

add_case life_of_a_cache
add_case refusals
add_case remove_keeps_what_cannot_be_written
add_case remove_can_be_interrupted
add_case start_from_a_table
add_case stats_with_and_without_debugfs
add_case record_a_trace
run_cases
