# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Runs stages that print TAP, and counts their cases.  Stages that need no guest
# can run in the background, beside those that do.

PASSED=0
FAILED=0
FAILURES=()
SUMMARY=()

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

# record NAME COMMAND...: runs a stage, and keeps its output.  One that fails, or
# checks nothing, gets a failed case if it printed none.
record()
{
	local log=$BUILD/logs/$1.log started=$SECONDS status=0

	mkdir -p "$BUILD/logs"
	"${@:2}" 2>&1 </dev/null | tee "$log" || status=$?
	if [[ -z $(results "$log" | sed /^ok/d) ]]; then
		if ((status)) || [[ -z $(results "$log") ]]; then
			printf '\nnot ok 0 %s\n' "$1 did not finish (status $status)" |
				tee -a "$log"
		fi
	fi
	echo "== $1 took $((SECONDS - started)) s" | tee -a "$log"
}

# tally NAME: counts the cases of a recorded stage.
tally()
{
	local log=$BUILD/logs/$1.log failures passed took line

	took=$(tail -n 1 "$log" | sed -n "s/^== $1 took //p")
	[[ $took ]] || printf '\nnot ok 0 %s\n' "$1 was cut short" | tee -a "$log"
	mapfile -t failures < <(results "$log" | sed -n "s/^failed:/$1:/p")
	passed=$(($(results "$log" | wc -l) - ${#failures[@]}))
	FAILURES+=("${failures[@]}")
	FAILED=$((FAILED + ${#failures[@]}))
	PASSED=$((PASSED + passed))
	printf -v line '%-12s %5d ok %4d not ok %8s  %s' \
		"$1" "$passed" ${#failures[@]} "$took" "${log#"$ROOT"/}"
	SUMMARY+=("$line")
}

# stage NAME COMMAND...
stage()
{
	echo "== $1"
	record "$@"
	tally "$1"
}

end_background()
{
	local leader

	for leader in $(jobs -rp); do
		kill -- "-$leader" 2>/dev/null || true
	done
}

# in_background NICENESS COMMAND...: runs it in silence, until the script ends.
# It is a process group, so that its children can be ended with it.
in_background()
{
	set -m
	{
		renice -n "$1" -p "$BASHPID" || true
		"${@:2}"
	} </dev/null &>/dev/null &
	set +m
	trap end_background EXIT
}

# summarize: ends the script with a line for each stage and each failure, and
# then the totals.
summarize()
{
	printf '  %s\n' "${SUMMARY[@]}" "${FAILURES[@]}"
	echo "$PASSED passed, $FAILED failed"
	exit $((FAILED > 0))
}
