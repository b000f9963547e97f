#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The policies against figures from elsewhere. Most of these are for the Zipf trace that
# Documentation/policies.md names, and are checked if TRACES has that as zipf.txt.

# shellcheck source=userspace/tests/sim/lib-sim.sh
. "$(dirname "$0")/../sim/lib-sim.sh"

writes_are_in_order() {
	local cflru dch lru

	read -r cflru dch lru < <(joined dirty_evictions sim zipf -p cflru,dch-cflru,lru -c 4096)
	echo "cflru $cflru, dch-cflru $dch, lru $lru"
	((cflru < dch && dch < lru))
}

# miss_ratio POLICY BLOCKS EXPECTED TOLERANCE
miss_ratio() {
	pick references,hits sim "$TRACES/zipf.txt" -p "$1" -c "$2" |
		awk -F , -v expected="$3" -v tolerance="$4" '
		{ ratio = 1 - $2 / $1 }
		END { print ratio; exit NR != 1 || (ratio - expected) ^ 2 > tolerance ^ 2 }'
}

check "dch-cflru writes more than cflru, and less than lru" writes_are_in_order
check "the longest refusal of a policy still lists them all" \
	exits 2 "one of $(cflructl sim --list-policies | paste -sd ' ') opt floor none" \
	cflructl sim zipf -p "$(printf 'x%.0s' {1..60})"

[[ ${TRACES:-/} == /* ]] || TRACES=$root/$TRACES
if [[ ${TRACES-} && -f $TRACES/zipf.txt ]]; then
	check "the manual's dirty evictions" \
		prints "188548 180406 184136 131405 119804 126010 63237 49688 58609" \
		joined dirty_evictions sim "$TRACES/zipf.txt" \
		-p lru,cflru,dch-cflru -c 512,4096,18192

	while read -r policy tolerance small large; do
		check "libCacheSim: $policy at 512" miss_ratio "$policy" 512 "$small" "$tolerance"
		check "libCacheSim: $policy at 4096" miss_ratio "$policy" 4096 "$large" "$tolerance"
	done <<-END
		lru 0.00005 0.7304 0.4891
		clock 0.00005 0.7189 0.4771
		lirs 0.01 0.6213 0.4195
		s3-fifo 0.01 0.6163 0.4115
	END
fi
finish
