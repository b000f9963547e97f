#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/demo.sh [JOB_FILE]
#
# Runs the demo, or the fio jobs in JOB_FILE, in a guest.  The demo shows a real
# program with and without a journal, and a power cut, before its own fio jobs.
# Jobs run on emulated flash that is full and aged, first bare and then under each
# policy, and end with a table.  These variables change their set-up:
#
#   POLICY        as in lru,cflru:window=25, or `all` (default: three; for
#                 JOB_FILE, cflru)
#   PROFILE       of the flash (default emmc)
#   DEVICE_MIB    its size (default 256)
#   CACHE_BLOCKS  the cache's size in blocks of 4 KiB (default 4096)
#   KERNEL        6.1, 6.12 (default), latest, debug, arm64 or armhf

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"

CFLRUCTL=$ROOT/userspace/cflructl
DEMO_POLICIES=lru,cflru,frugal
: "${PROFILE:=emmc}" "${DEVICE_MIB:=256}" "${CACHE_BLOCKS:=4096}"

# A job that named its own file would miss the device, and measure nothing.
take_job_file()
{
	local target='^[[:space:]]*(filename|filename_format|directory|opendir)[[:space:]]*='

	[[ -f $1 && -r $1 ]] || die "cannot read the job file $1"
	if grep -qE "$target" "$1"; then
		say "The file and directory names in $1 give way to the emulated device."
	fi
	sed -E "s/$target/# &/" "$1" >"$SCRATCH/jobs.fio"
}

print_table()
{
	echo
	echo "$DEVICE_MIB MiB of $PROFILE flash, full and aged;" \
		"a cache of $CACHE_BLOCKS blocks, flushed at the end"
	awk '
		function row(job, policy, ratio, written, programs, share, erases, time) {
			printf "%-13s %-20s %9s %12s %13s %7s %7s %10s\n",
			       job, policy, ratio, written, programs, share, erases, time
		}
		function percent(part, whole) {
			return whole ? sprintf("%.1f%%", 100 * part / whole) : "-"
		}
		BEGIN {
			print ""
			row("job", "policy", "hit ratio", "written back", "NAND programs",
			    "of bare", "erases", "flash time")
		}
		$2 == "none" {
			if (NR > 1)
				print ""
			bare = $6
			$2 = "no-cache"
		}
		{
			row($1, $2, percent($3, $4), $5, $6, percent($6, bare), $7,
			    sprintf("%.1f s", $8 / 1e9))
		}' "$1"
}

for variable in DEVICE_MIB CACHE_BLOCKS; do
	[[ ${!variable} =~ ^[1-9][0-9]{0,8}$ ]] ||
		die "$variable is '${!variable}', but must be a number from 1 to 999999999"
done
make_scratch
locked "$BUILD/.lock" make -s -C "$ROOT" -j "$(nproc)" tools >&2
if (($#)); then
	take_job_file "$1"
	name=$(basename "$1" .fio)
	sections=()
	: "${POLICY:=cflru}"
else
	cp "$ROOT/qemu/demo/jobs.fio" "$SCRATCH"
	name=demo
	sections=(zipf-mixed read-mostly write-mostly)
	: "${POLICY:=$DEMO_POLICIES}"
	"$ROOT/qemu/demo/journal.sh"
	echo
	echo "3. fio never flushes, so a cache needs no journal for it, and the policy matters."
fi
[[ $POLICY != all ]] || POLICY=$("$CFLRUCTL" sim --list-policies | tr '\n' ,)frugal:cluster=auto

# The guest has room for the cache and for flash that is written all over, but
# takes from the host only what it uses.
memory=$((1024 + (DEVICE_MIB < 4096 ? DEVICE_MIB : 4096) * 3 / 2 + CACHE_BLOCKS / 200))
"$ROOT/qemu/run.sh" --kernel "${KERNEL:-6.12}" --memory "${memory}M" \
	--timeout $(($# ? 86400 : 1800)) --file "$SCRATCH/jobs.fio" --out "$SCRATCH" \
	--env "POLICY=$POLICY" --env "PROFILE=$PROFILE" --env "DEVICE_MIB=$DEVICE_MIB" \
	--env "CACHE_BLOCKS=$CACHE_BLOCKS" --env "JOB_NAME=${name//[[:space:]]/_}" \
	"$ROOT/qemu/demo/guest.sh" "${sections[@]}"
print_table "$SCRATCH/counts"
