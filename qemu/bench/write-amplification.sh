#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: make bench BENCH=write-amplification
#
# Prints and plots the flash model's write amplification under uniform random
# writes against its spare area, beside Desnoyers' model of greedy collection.
# The steady state is reached by writing, since `start aged` assumes it.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"

MEBIBYTES=400
BLOCKS=$((MEBIBYTES * 256))
WARM_UP=$((6 * BLOCKS))
MEASURED=$((2 * BLOCKS))
SPARES=(4 7 10 15 20 25 35 50 75 100)
OUTPUT=$BUILD/bench/write-amplification

# programs TRACE SPARE GC
programs()
{
	"$ROOT/userspace/cflructl" sim "$1" --policy none --cache 1 --output json \
		--nand "emmc:spare=$2:gc=$3:start=full:size=${MEBIBYTES}M" 2>"$SCRATCH/errors" |
		jq -e 'first(.. | .page_programs? // empty)' || die "$(<"$SCRATCH/errors")"
}

# steady SPARE GC: the programs after the warm-up.
steady()
{
	local all warm_up

	all=$(programs "$SCRATCH/all" "$@")
	warm_up=$(programs "$SCRATCH/warm-up" "$@")
	echo $((all - warm_up))
}

measure()
{
	local spare gc

	for spare in "${SPARES[@]}"; do
		printf %s "$spare"
		for gc in greedy cost-benefit fifo; do
			printf ' '
			steady "$spare" "$gc" | tr -d '\n'
		done
		echo
	done
}

# A FIFO victim's valid share v solves v = exp(-ratio (1 - v)).  Greedy collection
# behaves as FIFO would with half a page more in each block.
tabulate()
{
	awk -v writes="$MEASURED" '
	function theory(ratio,  gain, v, i) {
		gain = 1 + 1 / (2 * 256)
		for (i = 0; i < 10000; i++)
			v = exp(-ratio * gain * (1 - v))
		return 1 / (1 - v) / gain
	}
	BEGIN { print "physical/logical  theory  greedy  greedy/theory  cost-benefit    fifo" }
	{
		ratio = 1 + $1 / 100
		printf "%16.2f %7.2f %7.2f %14.3f %13.2f %7.2f\n", ratio, theory(ratio),
		       $2 / writes, $2 / writes / theory(ratio), $3 / writes, $4 / writes
	}'
}

plot()
{
	gnuplot >"$OUTPUT.svg" <<-'EOF' 3<"$OUTPUT.txt"
		set terminal svg size 720,440 font "sans-serif,13" background "white"
		set title "Uniform random writes in steady state, 256 pages a block"
		set xlabel "physical / logical size"
		set ylabel "write amplification"
		set yrange [0:]
		set grid
		set key autotitle columnhead
		table = "/dev/fd/3"
		plot table using 1:2 smooth mcsplines lc "gray40" title "greedy, in theory", \
		     table using 1:3 pt 7 lc "#0072b2", \
		     table using 1:5 pt 4 ps 1.3 lc "#009e73", \
		     table using 1:6 pt 2 lc "#d55e00"
	EOF
}

(($# == 0)) || die "$(usage)"
need tools bench
make -s -C "$ROOT/userspace" >&2
make_scratch
mkdir -p "$BUILD/bench"

awk -v blocks="$BLOCKS" -v count=$((WARM_UP + MEASURED)) \
	'BEGIN { srand(1); while (count--) printf "1,%d\n", rand() * blocks }' >"$SCRATCH/all"
head -n "$WARM_UP" "$SCRATCH/all" >"$SCRATCH/warm-up"
measure | tabulate | tee "$OUTPUT.txt"
plot
say "The plot is $OUTPUT.svg"
