#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The cflru target beside dm-zero, dm-linear, dm-writecache, dm-cache and
# bcache: see Documentation/performance.md.
#
#   ROWS="hit miss ..."  only some of: hit miss stream zipf dies size lock hold journal cpus
#   POLICIES="lru ..."   only these policies in the rows hit, miss and hold
#   ROUNDS=N             samples of each figure (default 3)

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/bench/lib-programs.sh
. "$ROOT/qemu/bench/lib-programs.sh"

: "${ROWS:=hit miss stream zipf dies size lock hold journal cpus}"
: "${ROUNDS:=3}" "${KERNEL:=6.12}"
HERE=$ROOT/qemu/bench
SAMPLES=$BUILD/bench/speed-samples.txt

# in_guest ROWS [RUN_OPTION...]
in_guest()
{
	"$ROOT/qemu/run.sh" --kernel "$KERNEL" --memory 3G --timeout 1800 \
		--file "$HERE/guest/speed-lib.sh" --env "ROUNDS=$ROUNDS" \
		--env "POLICIES=${POLICIES-}" "${@:2}" \
		"$HERE/guest/speed.sh" "$1" >>"$SAMPLES"
}

# A copy of the module in which the read and write path times its lock.
build_timed_module()
{
	"$ROOT/qemu/module.sh" "$KERNEL" "CFLAGS_module/cache/io.o=-include $HERE/lock-timer.h"
	cp "$BUILD/$KERNEL/dm-cflru.ko" "$SCRATCH/timed.ko"
	"$ROOT/qemu/module.sh" "$KERNEL"
}

# Lines are "sample|CASE|SUBJECT|VALUE", "compare|CASE|SUBJECT|PEER|GOAL" and
# "show|CASE|SUBJECT||GOAL".  A ratio pairs the samples of one round.
report()
{
	awk -F '|' '
	function summarize(key, peer,    count, i, j, value) {
		count = rounds[key]
		for (i = 1; i <= count; i++) {
			value = sample[key, i] / (peer ? sample[peer, i] : 1)
			for (j = i; j > 1 && sorted[j - 1] > value; j--)
				sorted[j] = sorted[j - 1]
			sorted[j] = value
		}
		low = sorted[1]
		high = sorted[count]
		return (sorted[int((count + 1) / 2)] + sorted[int(count / 2) + 1]) / 2
	}
	function verdict(value, goal,    word) {
		if (split(goal, word, " ") < 2)
			return ""
		if (word[1] == "<=" ? value <= word[2] : value >= word[2])
			return "met"
		if (word[3] == "aim")
			return "short of the aim"
		missed = 1
		return "MISSED"
	}
	$1 == "sample" { sample[$2 FS $3, ++rounds[$2 FS $3]] = $4; next }
	{ lines[$2, ++count[$2]] = $0 }
	count[$2] == 1 { cases[++nr_cases] = $2 }
	END {
		for (c = 1; c <= nr_cases; c++) {
			printf "\n%s\n", cases[c]
			for (l = 1; l <= count[cases[c]]; l++) {
				$0 = lines[cases[c], l]
				value = summarize($2 FS $3)
				printf "  %-30s %10.1f", $3, value
				if ($4 != "") {
					value = summarize($2 FS $3, $2 FS $4)
					printf "  %5.2f (%.2f-%.2f) x %-14s", value, low, high, $4
				} else {
					printf "  (%.1f-%.1f)", low, high
				}
				printf " %s  %s\n", $5, verdict(value, $5)
			}
		}
		exit missed
	}' "$SAMPLES"
}

make_scratch
mkdir -p "$BUILD/bench"
: >"$SAMPLES"
counted='' options=(--icount)
for row in $ROWS; do
	case $row in
	hit | miss | stream | zipf | dies | size) counted+=" $row" ;;
	lock | hold)
		counted+=" $row"
		[[ ! -e $SCRATCH/timed.ko ]] || continue
		build_timed_module >&2
		options+=(--file "$SCRATCH/timed.ko")
		;;
	journal)
		counted+=" $row"
		build_helper journal-waits
		options+=(--file "$SCRATCH/journal-waits")
		;;
	cpus) ;;
	*) die "there is no row '$row'" ;;
	esac
done

[[ -z $counted ]] || in_guest "$counted" "${options[@]}"
[[ " $ROWS " != *" cpus "* ]] || in_guest cpus --cpus 2
[[ " $ROWS " != *" hit "* || ! -w /dev/kvm ]] || in_guest clock --cpus 2
echo "Median, and lowest to highest, of $ROUNDS rounds on kernel $KERNEL."
report || die "a target was missed"
