#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/harness.sh
#
# Tests what all other results rest on: that the guest runner, the cache, the
# counting of cases and the check of the layers notice a failure.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"
# shellcheck source=qemu/lib/stage.sh
. "$ROOT/qemu/lib/stage.sh"

guest()
{
	"$ROOT/qemu/run.sh" --no-build "$@"
}

carries_files_and_status()
{
	head -c 1M /dev/urandom >'a file'
	truncate -s 1M disk
	exits 3 '^two words$' guest --file 'a file' --disk disk --out . \
		--env 'WORDS=two words' --command '
		cp "a file" /out/copy; dd if="a file" of=/dev/vda conv=fsync
		env | sed -n s/^WORDS=//p; sleep 1000 & exit 3' &&
		cmp 'a file' copy && cmp 'a file' disk
}

# shellcheck disable=SC2016 # for the guest to expand
# The disk is there through --qemu, and readable with --module and --program.
brings_extras()
{
	truncate -s 1M card
	exits 0 '^2048 xz \(XZ Utils\)' guest --program xz --module 'sdhci-pci mmc_block' \
		--qemu '-drive if=none,id=card,format=raw,file=card' \
		--qemu '-device sdhci-pci -device sd-card,drive=card' --timeout 120 --command '
		modprobe -a sdhci-pci mmc_block
		until [ -b /dev/mmcblk0 ]; do sleep 0.1; done
		mkfs.vfat /dev/mmcblk0 && mount -t vfat /dev/mmcblk0 /mnt &&
			echo $(blockdev --getsz /dev/mmcblk0) $(xz --version)'
}

obeys_monitor()
{
	guest --monitor socket --may-stop --timeout 120 --command 'echo ready; sleep 1000' |
		{ read -r && echo quit | socat -t 60 - UNIX-CONNECT:socket && cat; }
}

survives_a_kill()
{
	guest --pidfile pid --may-stop --command 'echo ready; sleep 1000' |
		{ read -r && kill -KILL "$(<pid)" && cat; }
}

# counts TEXT STATUS: the totals for a stage that prints this and ends so.
counts()
(
	BUILD=$SCRATCH
	stage one bash -c "printf '$1'; exit $2" >/dev/null
	summarize
)

# in_layers FILE HEADER: checks the layers of a small module that has this #include.
in_layers()
{
	rm -rf module && mkdir -p module/{lib,policy,cache} "module/$(dirname "$1")" &&
		touch module/{lib/portable.h,policy/policy.h,cache/{io,flush}.h} &&
		echo '#include "io.h"' >module/cache/flush.c &&
		echo "#include $2" >>"module/$1" && "$ROOT/.ci/layers.sh" module
}

# Leaves the log of a stage that was killed after its first case.
counts_cut_short()
(
	BUILD=$SCRATCH
	mkdir -p logs && echo 'ok 1 a' >logs/cut.log && tally cut && summarize
)

# Makes a half-filled entry, as an interrupted run would.
refills_broken_entry()
(
	CACHE=$SCRATCH/cache
	mkdir -p "$CACHE/entry/debris"
	cached entry touch first >/dev/null
	cached entry touch second >/dev/null
	exits 0 '^first$' ls -m "$CACHE/entry"
)

# 256 blocks written four times stay in the cache, so each goes down once.
runs_own_job()
{
	printf '%s\n' '[job]' filename=/nowhere rw=write direct=1 size=1m loops=4 >own.fio
	POLICY=cflru:window=25 KERNEL=6.12 DEVICE_MIB=64 CACHE_BLOCKS=512 \
		exits 0 '^own +cflru:window=25 +75.0% +256 ' "$ROOT/qemu/demo.sh" own.fio |
		tee output && grep -qE '^own +no-cache +- +1024 ' output
}

need socat
"$ROOT/qemu/run.sh" --build-only
make_scratch
cd "$SCRATCH"

check "files, disks and the exit status get through" carries_files_and_status
check "a kernel warning fails the run" exits 125 'fault: .*WARNING: made up' \
	guest --command 'echo "<4>WARNING: made up" >/dev/kmsg'
check "a guest that stops early fails the run" exits 125 'stopped early' \
	guest --command 'poweroff -f'
check "a guest may be killed on request" survives_a_kill
check "devices, modules and programs can be added" brings_extras
check "a module that the kernel lacks is refused" exits 1 'lacks .* no-such' \
	guest --module no-such --command true
check "the monitor is reachable" obeys_monitor
check "a time-out fails the run" exits 124 'still running' \
	guest --timeout 1 --command 'sleep 1000'
check "a broken cache entry is made anew, once" refills_broken_entry
check "passes are counted" exits 0 '^2 passed, 0 failed' \
	counts 'ok 1 a\n# ok 1 b\nok 2 selftests: c\n' 0
check "a skip is a failure" exits 1 '^0 passed, 1 failed' counts 'ok 1 a # SKIP\n' 0
check "a failed selftest counts once" exits 1 '^0 passed, 2 failed' \
	counts '# not ok 1 a\nnot ok 1 selftests: b\nnot ok 2 selftests: c\n' 1
check "a stage that dies is a failure" exits 1 '^1 passed, 1 failed' counts 'ok 1 a\n' 9
check "a silent stage is a failure" exits 1 '^0 passed, 1 failed' counts '' 0
check "a stage that is cut short is a failure" exits 1 '^1 passed, 1 failed' counts_cut_short
check "a layer may use one before it" in_layers cache/io.c '"../policy/policy.h"'
check "and none after it" exits 1 'lib/ may not' in_layers lib/a.c '"../policy/policy.h"'
check "portable code has no <header>" exits 1 'is portable' in_layers policy/a.c '<linux/bio.h>'
check "a new folder must be given a place" exits 1 'none of the' in_layers new/a.c '<linux/bio.h>'
check "the cache has no cycle" exits 1 'in a circle' in_layers cache/io.c '"flush.h"'
check "a job file runs against a chosen policy" runs_own_job
finish
