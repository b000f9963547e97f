#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The instructions in the longest step of each policy, which in the kernel is one
# hold of the cache's lock.  A build that counts basic blocks finds the step, and
# callgrind counts it in a plain one.
#
#   BLOCKS=N         the size of the cache (default 250000)
#   POLICIES='A,B'   each as 'NAME [KEY VALUE]...' (default: all, and some settings)

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=userspace/tests/policy/lib-strain.sh
. "$ROOT/userspace/tests/policy/lib-strain.sh"

BLOCKS=${BLOCKS:-250000}
SETTINGS='cflru window auto,dch-cflru window auto,cfdc window auto'
SETTINGS+=',lru cluster 1024,frugal cluster 1024,cfdc cluster 1024'

measure()
{
	local state step

	read -r state step _ < <(./find "$BLOCKS" "$1" | sort -nr -k 3)
	valgrind --quiet --tool=callgrind --instr-atstart=no --collect-atstart=no \
		--callgrind-out-file=counts ./count "$BLOCKS" "$1" "$state" "$step"
	printf '%-24s %-10s %12d\n' "$1" "$state" "$(sed -n 's/^totals: //p' counts)"
}

command -v valgrind >/dev/null || die "valgrind is missing: apt-get install valgrind"
make -s -C "$ROOT" tools >&2
all=$("$ROOT/userspace/cflructl" sim --list-policies | paste -sd ,)
IFS=, read -ra policies <<<"${POLICIES:-$all,$SETTINGS}"
make_scratch
cd "$SCRATCH"
build_strain "$ROOT" find -O2 -fsanitize-coverage=trace-pc
build_strain "$ROOT" count -O2 -DCALLGRIND
printf '%-24s %-10s %12s\n' POLICY STATE INSTRUCTIONS
for policy in "${policies[@]}"; do
	measure "$policy"
done
