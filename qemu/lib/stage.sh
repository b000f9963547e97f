# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Runs stages that print TAP, and counts their cases.

PASSED=0
FAILED=0
FAILURES=()

# results LOG: a line for each case, which begins with "ok" only if it passed.
# kselftest's runner puts "# " before a test's cases and adds a result for the
# whole test.  That one counts only if it is a failure which no case explains.
results()
{
	awk '
		/^(not )?ok [0-9]+ selftests: / {
			if (!explained && (/^not/ || /# SKIP/))
				print "failed: " $0
			explained = 0
			next
		}
		/^(# )?(not )?ok [0-9]+( |$)/ {
			nested = sub(/^# /, "")
			if (/^ok/ && toupper($0) !~ /# *(SKIP|TODO)/) {
				print
				next
			}
			print "failed: " $0
			explained = nested
		}' "$1"
}

# stage NAME COMMAND...: a stage that fails, or checks nothing, counts as a
# failed case even if it printed none.
stage()
{
	local log=$BUILD/logs/$1.log started=$SECONDS status=0 failures

	echo "== $1"
	mkdir -p "$BUILD/logs"
	"${@:2}" 2>&1 </dev/null | tee "$log" || status=$?
	if [[ -z $(results "$log" | sed /^ok/d) ]]; then
		if ((status)) || [[ -z $(results "$log") ]]; then
			printf '\nnot ok 0 %s\n' "$1 did not finish (status $status)" |
				tee -a "$log"
		fi
	fi
	mapfile -t failures < <(results "$log" | sed -n "s/^failed:/$1:/p")
	FAILURES+=("${failures[@]}")
	FAILED=$((FAILED + ${#failures[@]}))
	PASSED=$((PASSED + $(results "$log" | wc -l) - ${#failures[@]}))
	echo "== $1 took $((SECONDS - started)) s"
}

# summarize: ends the script with one line of totals.
summarize()
{
	((FAILED == 0)) || printf '  %s\n' "${FAILURES[@]}"
	echo "$PASSED passed, $FAILED failed"
	exit $((FAILED > 0))
}
