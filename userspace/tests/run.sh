#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# run.sh PROGRAM...: runs unit tests, shell tests and fuzzers, and prints one TAP stream.
#
# A fuzzer, fuzz-NAME, starts from the files in fuzz/corpus/NAME and uses
# fuzz/NAME.dict, where those exist. FUZZ_RUNS sets the length of its run.
set -u

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
count=0
failures=0

# A sanitizer's report must not pass for one of the tool's own exit codes.
export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1
export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export CMOCKA_MESSAGE_OUTPUT=TAP
limit=(timeout -k 5 "${TEST_TIMEOUT:-600}")

fuzz() {
	local name=${1##*/fuzz-} arguments

	mkdir "$scratch/$name"
	arguments=(-seed=1 "-runs=${FUZZ_RUNS:-20000}" "-artifact_prefix=$1-" "$scratch/$name")
	[ -d "fuzz/corpus/$name" ] && arguments+=("fuzz/corpus/$name")
	[ -f "fuzz/$name.dict" ] && arguments+=("-dict=fuzz/$name.dict")
	if "${limit[@]}" "$1" "${arguments[@]}" >"$scratch/fuzz.log" 2>&1; then
		printf '1..1\nok 1 - seeded run\n'
	else
		tail -n 60 "$scratch/fuzz.log"
		return 1
	fi
}

result() {
	count=$((count + 1))
	[ "$1" = ok ] || failures=$((failures + 1))
	echo "$1 $count - $2"
}

# Renumbers a program's results. One that dies, or stops short of its plan, fails.
run_program() {
	local name=${1##*/} planned=0 first=$count failed=$failures status line

	case $name in
	fuzz-*) fuzz "$1" ;;
	*) "${limit[@]}" "$1" ;;
	esac >"$scratch/output" 2>&1 </dev/null
	status=$?

	while IFS= read -r line; do
		if [[ $line =~ ^(ok|not\ ok)\ [0-9]+\ (-\ )?(.*) ]]; then
			result "${BASH_REMATCH[1]}" "$name: ${BASH_REMATCH[3]}"
		elif [[ $line =~ ^1\.\.([0-9]+) ]]; then
			planned=$((planned + BASH_REMATCH[1]))
		elif [[ ! $line =~ ^(#\ ok\ -|TAP\ version) ]]; then
			echo "# ${line#\# }"
		fi
	done <"$scratch/output"

	((failures > failed)) && return
	if ((status || !planned || planned != count - first)); then
		result "not ok" "$name: status $status after $((count - first)) of $planned tests"
	fi
}

echo "TAP version 13"
for program; do
	run_program "$program"
done
echo "1..$count"
echo "# $((count - failures)) of $count passed"
((!failures))
