#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Records what each program asks of the bare flash, into /out.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

# Without the first sync, the page cache would keep it all from the device.
unpack_and_delete()
{
	tar -xf /in/source.tar
	sync
	rm -r linux
	sync
}

# record PROGRAM COMMAND...
record()
{
	local recorder

	create_nand flash 256 profile sd start aged timing off
	make_ext4 "$(dev flash)"
	prepare "$1" "$(dev flash)"
	cflructl record "$(dev flash)" "/out/$1.blkparse" 2>"/tmp/$1.log" &
	recorder=$!
	wait_for grep -qs recording "/tmp/$1.log"
	"${@:2}"
	sync
	kill -TERM "$recorder"
	wait "$recorder" || fail "$(<"/tmp/$1.log")"
	run_deferred
}

set_up_programs
record sqlite-wal commit_readings 400 0
record sqlite-journal commit_readings 150 0
record log loads log
record source-tree unpack_and_delete
record swap load_swap
