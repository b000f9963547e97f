# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Replays a fio iolog through the module and through the simulator, and
# compares their counts.  Source lib.sh first.

CACHE_COUNTERS=(read_hits read_misses write_hits write_misses bypasses
	clean_evictions dirty_evictions writebacks flush_writebacks)
NAND_COUNTERS=(page_programs block_erases gc_copies)

# What the simulator gave, by "ROW,COLUMN", the rows counting from 0.
declare -A SIMULATED
SIMULATED_ROWS=0

# simulate SIM_ARGUMENT...
simulate()
{
	local csv columns cells i

	csv=$(cflructl sim --output csv --format fio "$@")
	SIMULATED_ROWS=0
	{
		IFS=, read -ra columns
		while IFS=, read -ra cells; do
			for i in "${!cells[@]}"; do
				SIMULATED[$SIMULATED_ROWS,${columns[i]}]=${cells[i]}
			done
			SIMULATED_ROWS=$((SIMULATED_ROWS + 1))
		done
	} <<<"$csv"
}

# create_target NAME SECTORS 'TARGET ARGUMENT...' 'KEY VALUE...'
# udev would read from the device, and so change the counts.
create_target()
{
	local words

	read -ra words <<<"$4"
	create_device "$1" "0 $2 $3 ${#words[@]} $4" --noudevrules
}

# create_stack ROW SECTORS NAND: a cache for that row, over a flash if NAND is not
# empty, and else over a device that keeps nothing.
create_stack()
{
	local policy=${SIMULATED[$1,policy]} backing=flash$1

	if [[ $3 ]]; then
		create_target "$backing" "$2" nandemu \
			"start aged profile ${3//[:=]/ } timing off"
	else
		create_device "$backing" "0 $2 zero" --noudevrules
	fi
	create_target "cache$1" "$2" \
		"cflru $(dev "$backing") 0 ${SIMULATED[$1,cache_blocks]}" \
		"max_age 0 window 50 policy ${policy//[:=]/ }"
}

# compare ROW DEVICE VERDICT COUNTER...: prints both counts of each, and VERDICT
# if they differ.  Fails if that is DIFFERS.
compare()
{
	local -A kernel
	local key value verdict status=0

	while read -r key value; do
		kernel[$key]=$value
	done <"$DEBUGFS/$PREFIX$2/stats"
	for key in "${@:4}"; do
		verdict=
		[[ ${kernel[$key]} == "${SIMULATED[$1,$key]}" ]] || verdict="  $3"
		[[ $verdict != *DIFFERS ]] || status=1
		printf '  %-18s %12s %12s%s\n' "$key" "${kernel[$key]}" \
			"${SIMULATED[$1,$key]}" "$verdict"
	done
	return "$status"
}

# prepare LOG MEBIBYTES POLICIES SIZES [NAND]: simulates the log, and makes the
# devices cache0 and on.  The lists and the flash are as `cflructl sim` takes them.
prepare()
{
	local sectors=$(($2 * 2048)) nand=${5-} row

	simulate "$1" --policy "$3" --cache "$4" ${nand:+--nand "$nand:size=$2M"}
	for ((row = 0; row < SIMULATED_ROWS; row++)); do
		create_stack "$row" "$sectors" "$nand"
	done
}

# play LOG: on each cache in turn.  fio replays no discards.
play()
{
	local row jobs=()

	for ((row = 0; row < SIMULATED_ROWS; row++)); do
		jobs+=("--name=$row" "--replay_redirect=$(dev "cache$row")")
	done
	fio --output=/dev/null --thread --stonewall --ioengine=psync --direct=1 \
		--read_iolog="$1" --replay_no_stall=1 "${jobs[@]}"
}

# compare_all: drains the caches, and fails if counts differ that should not.
compare_all()
{
	local row policy verdict status=0

	for ((row = 0; row < SIMULATED_ROWS; row++)); do
		policy=${SIMULATED[$row,policy]}
		message "cache$row" flush
		printf '%s with %s blocks\n%33s %12s\n' "$policy" \
			"${SIMULATED[$row,cache_blocks]}" kernel simulator
		compare "$row" "cache$row" DIFFERS "${CACHE_COUNTERS[@]}" || status=1
		[[ ${SIMULATED[$row,page_programs]-} ]] || continue

		# A stream can overtake the write-backs that were ordered before it.
		verdict=DIFFERS
		stat_is "cache$row" sequential_cutoff -eq 0 || verdict="may differ"
		compare "$row" "flash$row" "$verdict" "${NAND_COUNTERS[@]}" || status=1
	done
	return "$status"
}

# replay LOG MEBIBYTES POLICIES SIZES [NAND]
replay()
{
	prepare "$@"
	play "$1"
	compare_all || fail "The counts differ."
}
