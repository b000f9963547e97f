#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The simulator's speed on one core, parsing included, and its peak memory,
# beside awk adding up a column of the same file.  Then advise with a flash model,
# beside sim with one policy, one size and that flash.
#
#   ROUNDS=N  runs of each case, interleaved; the fastest counts (default 5)

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"

CFLRUCTL=$ROOT/userspace/cflructl
ZIPF_REFERENCES=500000
TABLES=(spc msr alibaba disksim cloudphysics)

# make_trace FORMAT COPIES: the built-in zipf workload, so many times over.
make_trace()
{
	local i

	"$CFLRUCTL" trace gen zipf once --to "$1" 2>/dev/null
	for ((i = 0; i < $2; i++)); do
		cat once
	done >"$1.$2"
}

# measure CASE FILE COMMAND...: the file is also the command's input, by a pipe.
measure()
{
	local TIMEFORMAT='%3U|%3S' seconds

	exec 3< <([[ $1 != *pipe* ]] || cat "$2")
	seconds=$({ time /usr/bin/time -f %M -o peak "${@:3}" <&3 &>log; } 2>&1) ||
		die "$1: $(<log)"
	echo "$1|$((${2##*.} * ZIPF_REFERENCES))|$seconds|$(<peak)" >>samples
}

round()
{
	local file policy sim=("$CFLRUCTL" sim --jobs 1)

	for file in mode-page.4 mode-page.40 spc.4; do
		# shellcheck disable=SC2016 # a field of awk's
		measure "${file%.*}, awk" $file awk -F , '{ sum += $2 }' $file
		for policy in lru cflru; do
			measure "${file%.*}, $policy 4096" $file \
				"${sim[@]}" $file --policy $policy --cache 4096
		done
	done
	for file in "${TABLES[@]/%/.20}"; do
		measure "${file%.*}, lru 4096" "$file" "${sim[@]}" "$file" --policy lru --cache 4096
	done
	for file in mode-page.4 mode-page.40; do
		measure "pipe, lru 10%" $file "${sim[@]}" - --policy lru --cache 10%
	done
	measure "mode-page, lru 1T" mode-page.4 \
		"${sim[@]}" mode-page.4 --policy lru --cache 1T
	measure "sd, lru 4096" spc.4 "${sim[@]}" spc.4 --policy lru --cache 4096 --nand sd
	measure "sd, advise" spc.4 "$CFLRUCTL" advise --jobs 1 spc.4 --nand sd
}

report()
{
	awk -F '|' '
	{ key = $1 "|" $2 }
	!(key in best) { order[++count] = key; best[key] = $3 + $4 }
	$3 + $4 < best[key] { best[key] = $3 + $4 }
	$5 > peak[key] { peak[key] = $5 }
	END {
		printf "%-22s %10s %8s %9s %9s %9s\n", "CASE", "REFERENCES",
		       "CPU(S)", "MILLION/S", "PEAK(MiB)", "x SHORTER"
		for (i = 1; i <= count; i++) {
			split(key = order[i], part, "|")
			growth = "-"
			if (part[1] in shorter)
				growth = sprintf("%.1f", best[key] / shorter[part[1]])
			shorter[part[1]] = best[key]
			printf "%-22s %10d %8.3f %9.1f %9.1f %9s\n", part[1], part[2],
			       best[key], part[2] / best[key] / 1e6, peak[key] / 1024, growth
		}
		printf "advise takes %.1f times as long as sim\n",
		       shorter["sd, advise"] / shorter["sd, lru 4096"]
	}' samples
}

need bench
make -s -C "$ROOT" tools >&2
make_scratch
cd "$SCRATCH"
make_trace mode-page 4
make_trace mode-page 40
make_trace spc 4
for format in "${TABLES[@]}"; do
	make_trace "$format" 20
done
for ((n = 0; n < ${ROUNDS:-5}; n++)); do
	round
done
mkdir -p "$BUILD/bench"
report | tee "$BUILD/bench/sim-speed.txt"
