#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# soak.sh SECONDS SEED: builds every fuzzer, and lets each search freely for SECONDS.
#
# Unlike the runs in the tests, these do not repeat. An input that fails is saved
# beside its fuzzer, which takes that file as an argument to try it again. Once the
# fault is mended, the file belongs in fuzz/corpus.
set -eu

if [[ $# != 2 || ! $1 =~ ^[1-9][0-9]*$ || ! $2 =~ ^[0-9]+$ ]]; then
	echo "Usage: soak.sh SECONDS SEED" >&2
	exit 2
fi
cd "$(dirname "$0")/.."
fuzzers=$(find fuzz -name 'fuzz-*.c' -exec basename {} .c \; | paste -sd ' ')
FUZZ_SECONDS=$1 FUZZ_SEED=$2 exec make -s "-j$(nproc)" test "TESTS=$fuzzers"
