# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests of the built tool. Source this, make checks, and end with "finish".
# The test runs in an empty directory of its own; $root is the top of the source tree.
set -u

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
CFLRUCTL=${CFLRUCTL:-$root/userspace/cflructl}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
tap_count=0
tap_failures=0

cflructl() {
	"$CFLRUCTL" "$@"
}

# check NAME COMMAND...: passes if COMMAND succeeds, and otherwise shows what it printed.
check() {
	local name=$1
	shift
	tap_count=$((tap_count + 1))
	if "$@" >"$scratch/.check" 2>&1; then
		echo "ok $tap_count - $name"
	else
		echo "not ok $tap_count - $name"
		sed 's/^/# /' "$scratch/.check"
		tap_failures=$((tap_failures + 1))
	fi
}

# skip NAME REASON
skip() {
	tap_count=$((tap_count + 1))
	echo "ok $tap_count - $1 # SKIP $2"
}

# The following are COMMANDs for check.

# prints TEXT COMMAND...: succeeds, with exactly TEXT on standard output.
prints() {
	local expected=$1 actual
	shift
	actual=$("$@") && diff -u <(echo "$expected") <(echo "$actual")
}

# exits STATUS PATTERN COMMAND...: ends with STATUS, and a line of output matches PATTERN (ERE).
exits() {
	local expected=$1 pattern=$2 output status
	shift 2
	output=$("$@" 2>&1)
	status=$?
	printf '%s\nexit status %d; expected %d and /%s/\n' "$output" $status "$expected" "$pattern"
	[ $status = "$expected" ] && grep -Eq -- "$pattern" <<<"$output"
}

finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
