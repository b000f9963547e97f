#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Records what each program asks of the bare flash, into /out.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

record()
{
	local recorder

	make_flash sd
	prepare "$1" flash
	cflructl record "$(dev flash)" "/out/$1.blkparse" 2>"/tmp/$1.log" &
	recorder=$!
	wait_for grep -qs recording "/tmp/$1.log"
	"load_$1"
	sync
	kill -TERM "$recorder"
	wait "$recorder" || fail "$(<"/tmp/$1.log")"
	run_deferred
}

set_up_programs
for program in "${PROGRAMS[@]}"; do
	record "$program"
done
