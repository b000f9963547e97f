#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: replay.sh TRACE [OPTION...]
#
# Replays a trace through the module in a guest, and prints the kernel's counts
# beside the simulator's.  Fails if they differ.
#
#   -p, --policy LIST     as for `cflructl sim` (default lru,cflru,dch-cflru)
#   -c, --cache LIST      the same (default 10%)
#   -n, --nand PROFILE    put the cache over an aged nandemu device
#   -k, --kernel NAME     6.1, 6.12 (default), latest or debug
#
# Other options, such as --device and --until, go to `cflructl trace convert`.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

CFLRUCTL=$ROOT/userspace/cflructl

# Gaps are closed in units of this many MiB, which hold whole clusters.
UNIT=16

policies=lru,cflru,dch-cflru sizes=10% nand='' kernel=${KERNEL:-6.12}
convert=()

parse_options()
{
	while (($#)); do
		case $1 in
		-h | --help) usage && exit ;;
		--*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
		-p | --policy) policies=${2:?$1 needs a value} && shift ;;
		-c | --cache) sizes=${2:?$1 needs a value} && shift ;;
		-n | --nand) nand=${2:?$1 needs a value} && shift ;;
		-k | --kernel) kernel=${2:?$1 needs a value} && shift ;;
		*) convert+=("$1") ;;
		esac
		shift
	done
	((${#convert[@]})) || die "name a trace; --help tells more"
	[[ $nand != *:size=* ]] || die "--nand: the trace sets the size"
}

# A pipe is saved first, since devices are laid side by side in two passes.
convert_trace()
{
	local i

	for i in "${!convert[@]}"; do
		if [[ ${convert[i]} == - || -p ${convert[i]} ]]; then
			cat -- "${convert[i]}" >"$SCRATCH/piped"
			convert[i]=$SCRATCH/piped
		fi
	done
	"$CFLRUCTL" trace convert --to fio --target x --whole-blocks \
		"${convert[@]}" >"$SCRATCH/sparse"
}

# close_gaps SPARSE DENSE: leaves out discards, and the units that are never read
# or written.  The rest keep their order.  Prints how many there are.
close_gaps()
{
	awk -v unit=$((UNIT << 20)) '$2 == "read" || $2 == "write" {
		key = sprintf("%.0f", int($3 / unit))
		if (!seen[key]++)
			print key
	}' "$1" | sort -n >"$SCRATCH/units"
	[[ -s $SCRATCH/units ]] || die "the trace has no reads or writes"

	awk -v unit=$((UNIT << 20)) '
	NR == FNR { base[$1] = (NR - 1) * unit; next }
	$2 == "trim" { next }
	$2 == "read" || $2 == "write" {
		$3 = sprintf("%.0f", base[sprintf("%.0f", int($3 / unit))] + $3 % unit)
	}
	{ print }' "$SCRATCH/units" "$1" >"$2"
	wc -l <"$SCRATCH/units"
}

# plan_runs: a line of "POLICY BLOCKS DISTINCT_BLOCKS" for each run.
plan_runs()
{
	"$CFLRUCTL" sim "$SCRATCH/log" --format fio --output csv \
		--policy "$policies" --cache "$sizes" \
		${nand:+--nand "$nand:size=${mebibytes}M"} | awk -F , '
	NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
	{ print $at["policy"], $at["cache_blocks"], $at["cold_misses"] }'
}

# guest_memory: in MiB, for the cache, the data on the flash, and the log both
# as a file and in fio.
guest_memory()
{
	awk -v lines="$lines" -v flash="${nand:+$mebibytes}" '
	{ blocks = $2 * 1.1 + (flash ? $3 * 1.1 + flash : 0) }
	blocks > most { most = blocks }
	END { printf "%d\n", 768 + most / 256 + lines / 4096 }' "$SCRATCH/runs"
}

parse_options "$@"
make_scratch
locked "$BUILD/.lock" make -s -C "$ROOT" tools >&2
convert_trace
if grep -q '^x trim ' "$SCRATCH/sparse"; then
	say "fio replays no discards: they are left out on both sides"
fi
units=$(close_gaps "$SCRATCH/sparse" "$SCRATCH/log")
mebibytes=$((units * UNIT))
lines=$(wc -l <"$SCRATCH/log")
plan_runs >"$SCRATCH/runs"
if grep -qE '^(opt|floor|none)[: ]|history=all' "$SCRATCH/runs"; then
	die "opt, floor, none and history=all exist only in the simulator"
fi

"$ROOT/qemu/run.sh" --kernel "$kernel" --memory "$(guest_memory)M" \
	--timeout $((300 + $(wc -l <"$SCRATCH/runs") * (30 + lines / 250))) \
	--file "$SCRATCH/log" --file "$SCRATCH/runs" \
	"$ROOT/qemu/guest/replay.sh" "$mebibytes" "$nand"
