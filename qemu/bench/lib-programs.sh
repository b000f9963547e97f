# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The host's part in running real programs, for their benchmark and the samples.

# run_programs SCRIPT [RUN_OPTION...]: runs SCRIPT in a guest that has all that
# guest/lib-programs.sh needs.  The source tree is the kernel's headers for userspace.
run_programs()
{
	need tools
	"${CC:-cc}" -O2 -Wall -Wextra -Werror -I "$ROOT/module" -I "$ROOT/userspace/include" \
		-o "$SCRATCH/loads" "$ROOT/qemu/bench/guest/loads.c"
	tar -C /usr/include --sort=name -cf "$SCRATCH/source.tar" linux
	"$ROOT/qemu/run.sh" --kernel "${KERNEL:-6.12}" --selftests --cpus 1 --timeout 900 \
		--file "$SCRATCH/loads" --file "$SCRATCH/source.tar" \
		--file "$ROOT/qemu/bench/guest/lib-programs.sh" "${@:2}" "$1"
}
