#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Allocations that fail on request, which only a kernel with fault injection can do.

# shellcheck source=selftests/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

KNOBS=/sys/kernel/debug

# fail_allocations TIMES: those of marked tasks, even if they could wait; -1 for all.
fail_allocations()
{
	[[ -d $KNOBS/failslab && -d $KNOBS/fail_page_alloc ]] ||
		skip "the kernel has no CONFIG_FAILSLAB or CONFIG_FAIL_PAGE_ALLOC"
	set_knob $KNOBS/failslab/times "$1"
	set_knob $KNOBS/failslab/task-filter Y
	set_knob $KNOBS/failslab/probability 100
	set_knob $KNOBS/failslab/ignore-gfp-wait N
	set_knob $KNOBS/failslab/verbose 0
	set_knob $KNOBS/fail_page_alloc/ignore-gfp-wait N
	set_knob $KNOBS/fail_page_alloc/ignore-gfp-highmem N
	set_knob $KNOBS/fail_page_alloc/min-order 0
	set_knob $KNOBS/fail_page_alloc/verbose 0
}

# The live table keeps its dirty block throughout, and kmemleak sees the rest.
every_allocation_fails_once()
{
	local policy

	find_policies
	create_stack 1 4
	blkio "$CACHE" write 0 8 1
	fail_allocations 0

	alloc-fail "${PREFIX}cache" table "$SECTORS" "$LOWER 0 4"
	expect_log 'Not enough memory for a cache size'
	for policy in "${POLICIES[@]}"; do
		alloc-fail "${PREFIX}cache" message "policy $policy"
	done
	expect_log 'Not enough memory to change policy'
	expect_stat cache dirty 1
	blkio "$CACHE" read 0 8 1
}

every_allocation_of_a_journal_fails_once()
{
	create_card 1
	create_device cache "0 $JOURNAL error"
	fail_allocations 0
	alloc-fail "${PREFIX}cache" table "$JOURNAL" "$LOWER 0 4 2 journal $JOURNAL"
	expect_log 'Not enough memory for the journal'
	expect_state "$DISK" clean
}

# A block with only its middle cached is filled by two chained bios, one from each
# pool.  One read of 40 such blocks needs more than the pools hold.  It is over 1 MiB
# long, since the kernel allocates for a shorter direct read before it reaches us.
blocks_with_gaps_are_read_from_the_pools_alone()
{
	local block writes=()

	create_stack 2 64
	blkio "$DISK" write 0 2056 1
	for ((block = 0; block < 40; block++)); do
		writes+=(write $((8 * block + 3)) 2 1)
	done
	blkio "$CACHE" "${writes[@]}"

	fail_allocations -1
	background blkio -f "$CACHE" read 0 2056 1
	expect_success $!
}

add_case every_allocation_fails_once
add_case every_allocation_of_a_journal_fails_once
add_case blocks_with_gaps_are_read_from_the_pools_alone
run_cases
