# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Test cases for shell scripts, as TAP: make checks, and end with `finish`.  The
# tool's tests, the linters and the tests on the host and under systemd use this.

CHECKS=0
CHECKS_FAILED=0

# Noted now, since a check may run with a TMPDIR of its own.
CHECKS_TMPDIR=${TMPDIR:-/tmp}

# check NAME COMMAND...: passes if COMMAND succeeds, and otherwise shows what it
# printed.  `set -e` does not reach into COMMAND, so join its steps with &&.
check()
{
	local check_output

	check_output=$(mktemp -p "$CHECKS_TMPDIR")
	CHECKS=$((CHECKS + 1))
	if "${@:2}" >"$check_output" 2>&1; then
		echo "ok $CHECKS - $1"
	else
		echo "not ok $CHECKS - $1"
		awk '{ print "# " $0 }' "$check_output"
		CHECKS_FAILED=$((CHECKS_FAILED + 1))
	fi
	rm "$check_output"
}

# skip NAME REASON
skip()
{
	CHECKS=$((CHECKS + 1))
	echo "ok $CHECKS - $1 # SKIP $2"
}

# finish: ends the script.  One that has checked nothing fails.
finish()
{
	echo "1..$CHECKS"
	exit $((CHECKS_FAILED > 0 || CHECKS == 0))
}

# The following are COMMANDs for check.

# prints TEXT COMMAND...: it succeeds, with exactly TEXT on standard output.
prints()
{
	local expected=$1 actual

	actual=$("${@:2}") && diff -u <(echo "$expected") <(echo "$actual")
}

# silent COMMAND...: it succeeds and prints nothing, not even a warning.
silent()
{
	local output status=0

	output=$("$@" 2>&1) || status=$?
	echo "$output"
	((status == 0)) && [[ -z $output ]]
}

# exits STATUS PATTERN COMMAND...: it ends with STATUS, and a line of its output
# matches PATTERN, for grep -E.
exits()
{
	local expected=$1 pattern=$2 output status=0

	output=$("${@:3}" 2>&1) || status=$?
	printf '%s\nexit status %d; expected %d and /%s/\n' \
		"$output" "$status" "$expected" "$pattern"
	((status == expected)) && grep -qE -e "$pattern" <<<"$output"
}
