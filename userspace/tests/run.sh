#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# run.sh PROGRAM...: runs unit tests, shell tests and fuzzers, and prints one TAP stream.
#
# TEST_JOBS programs run at once, by default one for each processor. The results
# come in the order of the arguments, whichever program ends first.
#
# A fuzzer, fuzz-NAME, starts from the files in fuzz/corpus/NAME and uses
# fuzz/NAME.dict, where those exist. One build tries the same inputs in every run,
# FUZZ_RUNS of them. With FUZZ_SECONDS it searches freely for that long instead,
# from the seed FUZZ_SEED: see fuzz/soak.sh.
set -u

scratch=$(mktemp -d)
trap 'jobs -pr | xargs -r kill; wait; rm -rf "$scratch"' EXIT
programs=("$@")
at_once=${TEST_JOBS:-$(nproc)}
reported=0
count=0
failures=0

if [[ ! $at_once =~ ^[1-9][0-9]*$ ]]; then
	echo "run.sh: TEST_JOBS must be a number from 1 up, not '$at_once'" >&2
	exit 2
fi

# A sanitizer's report must not pass for one of the tool's own exit codes.
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export CMOCKA_MESSAGE_OUTPUT=TAP

# Runs a command with a time limit, and ends it if this job is ended.
limited() {
	timeout -k 5 "${TEST_TIMEOUT:-$((600 + ${FUZZ_SECONDS:-0}))}" "$@" &
	trap 'kill $!; exit 1' TERM
	wait $!
}

# A seed alone does not make libFuzzer repeat itself. It reads a corpus folder in
# the file system's order, and again every second. It mutates with the operands of
# comparisons, some of which are addresses. And it runs an input again when another
# thread's allocation looks like a leak; leaks are still found at the exit.
fuzz() {
	local name=${1##*/fuzz-} log=$2 arguments seeds

	arguments=("-artifact_prefix=$1-")
	if [ -n "${FUZZ_SECONDS-}" ]; then
		arguments+=("-seed=${FUZZ_SEED:-1}" "-max_total_time=$FUZZ_SECONDS")
	else
		arguments+=(-seed=1 "-runs=${FUZZ_RUNS:-20000}" -use_cmp=0 -detect_leaks=0)
	fi
	if [ -d "fuzz/corpus/$name" ]; then
		seeds=$(find "fuzz/corpus/$name" -type f | LC_ALL=C sort | paste -sd ,)
		arguments+=("-seed_inputs=$seeds")
	fi
	[ -f "fuzz/$name.dict" ] && arguments+=("-dict=fuzz/$name.dict")
	if limited "$1" "${arguments[@]}" >"$log" 2>&1; then
		printf '1..1\nok 1 - seeded run\n'
	else
		tail -n 60 "$log"
		return 1
	fi
}

# run_program NUMBER: leaves NUMBER.output, and then NUMBER.status.
run_program() {
	local program=${programs[$1]} files=$scratch/$1

	case ${program##*/} in
	fuzz-*) fuzz "$program" "$files.log" ;;
	*) limited "$program" ;;
	esac >"$files.output" 2>&1 </dev/null
	echo $? >"$files.new"
	mv "$files.new" "$files.status"
}

result() {
	count=$((count + 1))
	[ "$1" = ok ] || failures=$((failures + 1))
	echo "$1 $count - $2"
}

# Renumbers a program's results. One that dies, or stops short of its plan, fails.
report() {
	local name=${programs[$1]##*/} planned=0 first=$count failed=$failures status line

	read -r status <"$scratch/$1.status" || status=255

	while IFS= read -r line; do
		if [[ $line =~ ^(ok|not\ ok)\ [0-9]+\ (-\ )?(.*) ]]; then
			result "${BASH_REMATCH[1]}" "$name: ${BASH_REMATCH[3]}"
		elif [[ $line =~ ^1\.\.([0-9]+) ]]; then
			planned=$((planned + BASH_REMATCH[1]))
		elif [[ ! $line =~ ^(#\ ok\ -|TAP\ version) ]]; then
			echo "# ${line#\# }"
		fi
	done <"$scratch/$1.output"

	((failures > failed)) && return
	if ((status || !planned || planned != count - first)); then
		result "not ok" "$name: status $status after $((count - first)) of $planned tests"
	fi
}

echo "TAP version 13"
for number in "${!programs[@]}"; do
	while (($(jobs -pr | wc -l) >= at_once)); do
		wait -n
	done
	run_program "$number" &
	while [ -f "$scratch/$reported.status" ]; do
		report $((reported++))
	done
done
wait
while ((reported < $#)); do
	report $((reported++))
done
echo "1..$count"
echo "# $((count - failures)) of $count passed"
((!failures))
