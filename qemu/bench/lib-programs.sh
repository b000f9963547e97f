# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The host's part in running real programs, for their benchmark, the demo and the samples.

# build_helper NAME: of guest/NAME.c, in SCRATCH.
build_helper()
{
	"${CC:-cc}" -O2 -Wall -Wextra -Werror -D_GNU_SOURCE -pthread -I "$ROOT/module" \
		-I "$ROOT/userspace/include" -o "$SCRATCH/$1" "$ROOT/qemu/bench/guest/$1.c"
}

# run_programs SCRIPT [RUN_OPTION...]: runs SCRIPT in a guest that has the libraries
# guest/lib-programs.sh and guest/lib-stacks.sh, and their helpers.
run_programs()
{
	local here=$ROOT/qemu/bench/guest helper

	need tools
	for helper in feed loads; do
		[[ -e $SCRATCH/$helper ]] || build_helper "$helper"
	done
	"$ROOT/qemu/run.sh" --kernel "${KERNEL:-6.12}" --cpus 1 --timeout 900 \
		--file "$SCRATCH/feed" --file "$SCRATCH/loads" \
		--file "$here/lib-programs.sh" --file "$here/lib-stacks.sh" "${@:2}" "$1"
}
