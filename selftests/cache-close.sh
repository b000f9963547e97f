#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# flush_on_close: the last close starts the write-back, for those who send no flush.

# shellcheck source=selftests/lib-cache.sh
. "$(dirname "$0")/lib-cache.sh"

# Whether the cache has twice looked for a close since the trace began.
has_looked_twice()
{
	(($(grep -c cflru_age_work "$TRACE/trace") >= 2))
}

expect_dirty_while_open()
{
	trace_events workqueue/workqueue_execute_end
	wait_for has_looked_twice
	stat_is cache dirty -gt 0
	expect_stat cache writebacks 0
}

# flushed_after COUNT: whether the disk has had more flushes than that.
flushed_after()
{
	(($(disk_flushes) > $1))
}

# the_last_close_drains MODE
the_last_close_drains()
{
	local flushes

	create_stack 1 64 flush_on_close on mode "$1"
	exec 3<"$CACHE"
	defer eval 'exec 3<&-'
	blkio "$CACHE" write 3 50 1
	sync
	expect_dirty_while_open

	flushes=$(disk_flushes)
	exec 3<&-
	wait_for flushed_after "$flushes"
	blkio "$DISK" read 3 50 1
	expect_stat cache dirty 0
	expect_stat cache resident 7
}

# After the write-back the disk takes no more writes, as if it had been pulled.
unmounting_vfat_drains()
{
	require_module vfat
	create_lower 4
	mkdosfs "$LOWER" >/dev/null
	create_device cache "$(cache_table 256 flush_on_close on)"
	head -c 100000 /dev/urandom >file
	mkdir mnt
	mount -t vfat "$CACHE" mnt
	defer unmount_if_mounted "$PWD/mnt"
	cp file mnt
	sync
	expect_dirty_while_open

	umount mnt
	wait_for stat_is cache dirty -eq 0
	fail_writes
	remove_device cache
	mount -t vfat -o ro "$LOWER" mnt
	cmp file mnt/file
}

# With the key off no timer runs, so there is nothing to wait for but time.
a_close_does_nothing_until_the_key_is_on()
{
	create_stack 1 64
	blkio "$CACHE" write 3 50 1
	sleep 1.2
	expect_stat cache dirty 7

	message cache flush_on_close on
	wait_for stat_is cache dirty -eq 0
	blkio "$DISK" read 3 50 1
}

add_case the_last_close_drains writeback
add_case the_last_close_drains unsafe
add_case unmounting_vfat_drains
add_case a_close_does_nothing_until_the_key_is_on
run_cases
