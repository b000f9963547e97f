#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/harness.sh
#
# Tests what all other results rest on: that the guest runner, the cache and
# the counting of cases notice a failure.  Also runs the demo, in small.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/stage.sh
. "$ROOT/qemu/lib/stage.sh"

# exits STATUS PATTERN COMMAND...: it ends so, and prints a line that matches.
exits()
{
	local status=0

	"${@:3}" >output 2>&1 || status=$?
	if ((status != $1)) || ! grep -qE "$2" output; then
		echo "expected status $1 and '$2', got status $status and:"
		sed 's/^/#   /' output
	fi
}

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
		env | sed -n s/^WORDS=//p; sleep 1000 & exit 3'
	cmp 'a file' copy
	cmp 'a file' disk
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
		exits 0 '^own +cflru:window=25 +75.0% +256 ' "$ROOT/qemu/demo.sh" own.fio
	grep -qE '^own +no-cache +- +1024 ' output
}

"$ROOT/qemu/run.sh" --build-only
make_scratch
cd "$SCRATCH"

check "files, disks and the exit status get through" carries_files_and_status
check "a kernel warning fails the run" exits 125 'fault: .*WARNING: made up' \
	guest --command 'echo "<4>WARNING: made up" >/dev/kmsg'
check "a guest that stops early fails the run" exits 125 'stopped early' \
	guest --command 'poweroff -f'
check "a guest may be killed on request" survives_a_kill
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
check "a job file runs against a chosen policy" runs_own_job
end_checks
