#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# No step of a policy passes over the cache block by block, or else the tool warns of it.

# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=userspace/tests/policy/lib-strain.sh
. "$root/userspace/tests/policy/lib-strain.sh"

BLOCKS=12000

build_strain "$root" strain -O1 -fsanitize-coverage=trace-pc || exit 1

# longest POLICY: the basic blocks of its longest step, in any state.
longest() {
	./strain "$BLOCKS" "$1" | sort -n -k 3 | awk 'END { print $3 }'
}

# A step that passes half the cache, block by block, runs more than this allows.
is_brisk() {
	local work

	work=$(longest "$1")
	echo "$work basic blocks"
	((work > 0 && work < 2 * BLOCKS))
}

# review SIZE POLICY: what the tool says of such a cache.
review() {
	echo "a /dev/disk/by-id/absent $1 policy=$2" >table
	cflructl check table 2>&1 | grep stall
}

for policy in $(cflructl sim --list-policies) {cflru,dch-cflru,cfdc}' window auto'; do
	case $policy in
	cart | clock-pro) check "$policy is slow, as stated" exits 1 '^[1-9]' is_brisk "$policy" ;;
	*) check "$policy" is_brisk "$policy" ;;
	esac
done

while read -r policy size blocks; do
	check "no warning for $policy at $size" exits 1 '^$' review "$size" "$policy"
	check "but with a block more" exits 0 "a: above $size, one eviction by $policy " \
		review $((blocks + 1)) "$policy"
done <<END
cart 8M 2048
clock-pro 16M 4096
s3-fifo 384M 98304
lru-wsr 1G 262144
cflru 2G 524288
END
check "none for frugal" exits 1 '^$' review 64G frugal
finish
