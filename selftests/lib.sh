# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What every selftest shares.  A test defines a function for each case, names
# the cases with add_case and ends with run_cases.  A case runs in a subshell
# under `set -e`, in an empty directory, and what it made is undone after it.
#
# The tests may run on a machine that is in use, so they touch no device that
# they did not create.

SELFTESTS=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
DEBUGFS=/sys/kernel/debug/dm-cflru
PATH=$SELFTESTS:$PATH:/usr/sbin:/sbin

# Put before the name of each device, so that it meets none of the machine's.
PREFIX=cflru-test-$$-

# Loads are divided by this, and time limits are longer, on a slow kernel.
if [[ -e /sys/kernel/debug/kmemleak ]]; then
	: "${SLOWDOWN:=16}"
fi
: "${SLOWDOWN:=1}"

CASES=()
DEFERRED=()

# fail MESSAGE: ends the case.
fail()
{
	echo "$*" >&2
	exit 1
}

# skip REASON: ends the case, which this machine cannot run.
skip()
{
	fail "SKIP: $*"
}

# require_module NAME [PARAMETER...]
require_module()
{
	modprobe "$@" || skip "the kernel has no $1"
}

# expect_eq ACTUAL EXPECTED [WHAT]
expect_eq()
{
	[[ $1 == "$2" ]] || fail "${3:-value} is '$1', expected '$2'"
}

# expect_failure COMMAND...: `! COMMAND` would not stop a case.
expect_failure()
{
	local status=0

	"$@" || status=$?
	((status != 0)) || fail "succeeded, but should have failed: $*"
	((status != 126 && status != 127)) || fail "could not be run: $*"
}

# scaled COUNT: as much of that load as suits this kernel, and at least 1.
scaled()
{
	echo $((($1 + SLOWDOWN - 1) / SLOWDOWN))
}

# wait_for COMMAND...: polls until it succeeds; fails the case if it never does.
wait_for()
{
	local deadline=$((SECONDS + (SLOWDOWN > 1 ? 240 : 60)))

	until "$@"; do
		((SECONDS < deadline)) || fail "gave up waiting for: $*"
		sleep 0.1
	done
}

# defer COMMAND...: runs it when the case ends, the last one deferred first.
defer()
{
	DEFERRED=("${*@Q}" "${DEFERRED[@]}")
}

# run_deferred: undoes everything now; fails if any step does.
run_deferred()
{
	local step status=0

	for step in "${DEFERRED[@]}"; do
		eval "$step" || status=1
	done
	DEFERRED=()
	return "$status"
}

# dev NAME: the path of a device made by create_device.
dev()
{
	echo "/dev/mapper/$PREFIX$1"
}

# dm COMMAND NAME [ARGUMENT...]: dmsetup, on a device made by create_device.
dm()
{
	dmsetup "$1" "$PREFIX$2" "${@:3}"
}

# create_device NAME TABLE [DMSETUP_OPTION...]
create_device()
{
	dm create "$1" "${@:3}" <<<"$2" || return
	defer remove_device "$1"
	[[ -e /dev/mapper/$PREFIX$1 ]] || dm mknodes "$1"
}

# remove_device NAME: unless it is gone already.
remove_device()
{
	[[ ! -e /dev/mapper/$PREFIX$1 ]] || dm remove "$1" --retry
}

# reload_device NAME TABLE
reload_device()
{
	dm reload "$1" <<<"$2" && dm resume "$1"
}

# create_nand NAME MEBIBYTES [KEY VALUE...]
create_nand()
{
	create_device "$1" "0 $(($2 * 2048)) nandemu $(($# - 2)) ${*:3}"
}

# create_cache NAME BACKING_PATH CACHE_BLOCKS [KEY VALUE...]: over all of it.
create_cache()
{
	create_device "$1" \
		"0 $(blockdev --getsz "$2") cflru $2 0 $3 $(($# - 3)) ${*:4}"
}

# create_loop VARIABLE MEBIBYTES [LOSETUP_OPTION...]: sets VARIABLE to the path
# of a new loop device, over a sparse file.
create_loop()
{
	local -n loop_path=$1
	local loop_file

	require_module loop
	loop_file=$(mktemp)
	truncate -s "$2M" "$loop_file"
	loop_path=$(losetup --find --show "${@:3}" "$loop_file")
	rm "$loop_file"
	defer losetup --detach "$loop_path"
}

# create_brd MEBIBYTES [COUNT]: makes /dev/ram0 and on, which are ours only if
# we are the ones to load the driver.
create_brd()
{
	[[ ! -e /sys/module/brd ]] || skip "brd is in use"
	require_module brd "rd_nr=${2:-1}" "rd_size=$(($1 * 1024))"
	defer rmmod brd
}

# message NAME WORD...
message()
{
	dm message "$1" 0 "${@:2}"
}

# get_stat NAME KEY: one value from debugfs.  The file is read in one go, since
# `read` seeks after each line, and a seek makes the kernel write the text anew.
get_stat()
{
	local key value

	while read -r key value; do
		if [[ $key == "$2" ]]; then
			echo "$value"
			return
		fi
	done <<<"$(<"$DEBUGFS/$PREFIX$1/stats")"
	fail "$1 has no statistic '$2'"
}

# stat_is NAME KEY OPERATOR VALUE: as in `wait_for stat_is cache dirty -eq 0`.
stat_is()
{
	test "$(get_stat "$1" "$2")" "$3" "$4"
}

# expect_stat NAME KEY VALUE
expect_stat()
{
	expect_eq "$(get_stat "$1" "$2")" "$3" "$2 of $1"
}

# mark_log: makes kernel_log start here.  Each case begins with a mark.
mark_log()
{
	LOG_MARK="dm-cflru selftest: mark $$.$SRANDOM"
	echo "<7>$LOG_MARK" >/dev/kmsg
}

# kernel_log: what the kernel has logged since the mark, or all that it still
# holds if the mark has been overwritten.
kernel_log()
{
	dmesg | awk -v mark="$LOG_MARK" '
		{ line[++count] = $0 }
		index($0, mark) { count = 0 }
		END { for (i = 1; i <= count; i++) print line[i] }'
}

# has_logged PATTERN: for grep -E.
has_logged()
{
	grep -qE -e "$1" <<<"$(kernel_log)"
}

# expect_log PATTERN
expect_log()
{
	has_logged "$1" || fail "the kernel did not log '$1'"
}

# add_case FUNCTION [ARGUMENT...]
add_case()
{
	CASES+=("${*@Q}")
}

end_case()
{
	local status=$?

	trap - ERR
	set +e
	run_deferred || fail "could not clean up"
	exit "$status"
}

# Must not be called as a condition, where bash would ignore `set -e`.
run_case()
(
	set -eEu -o pipefail
	shopt -s inherit_errexit
	trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: failed: $BASH_COMMAND" >&2' ERR
	trap end_case EXIT
	trap 'exit 1' INT TERM
	DEFERRED=()
	directory=$(mktemp -d)
	defer rm -rf -- "$directory"
	cd "$directory"
	"$@"
)

# report_case FUNCTION [ARGUMENT...]: what a case prints is shown if it fails.
# With NO_SKIPS, which our own guests set, a case that cannot run has failed.
report_case()
{
	local output status reason started=$SECONDS

	output=$(mktemp)
	mark_log
	run_case "$@" >"$output" 2>&1
	status=$?
	reason=$(sed -n 's/^SKIP: //p' "$output")
	if kernel_log | grep -E -f "$SELFTESTS/kernel-faults" >>"$output"; then
		status=$KSFT_FAIL reason=
	fi
	if ((status == KSFT_PASS)); then
		[[ -z ${VERBOSE-} ]] || sed 's/^/# /' "$output"
		ktap_test_pass "$* # $((SECONDS - started)) s"
	elif [[ $reason && -z ${NO_SKIPS-} ]]; then
		ktap_test_skip "$* ($reason)"
	else
		{ cat "$output"; kernel_log | tail -n 40; } | sed 's/^/# /'
		ktap_test_fail "$*"
	fi
	rm "$output"
}

skip_all()
{
	ktap_skip_all "$*"
	exit "$KSFT_SKIP"
}

# run_cases: runs them, or those that match the pattern in CASE, and exits.
run_cases()
{
	local one chosen=()

	# shellcheck source=/dev/null
	. "$SELFTESTS/../kselftest/ktap_helpers.sh" ||
		fail "run the tests that 'make selftests' installs in build/kselftest"
	ktap_print_header
	((EUID == 0)) || skip_all "must be run as root"
	[[ -d $DEBUGFS ]] || skip_all "needs dm-cflru loaded and debugfs mounted"

	for one in "${CASES[@]}"; do
		[[ ${one//\'/} =~ ${CASE:-.} ]] && chosen+=("$one")
	done
	((${#chosen[@]})) || skip_all "no case matches '${CASE-}'"
	ktap_set_plan ${#chosen[@]}
	for one in "${chosen[@]}"; do
		eval "report_case $one"
	done
	ktap_finished
}
