#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The manual's examples that make devices run as they are printed, but for the
# devices' names.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/lib.sh"

# examples_of DEVICE PAGE...: their commands, in order, which must leave DEVICE.
examples_of()
{
	local page

	defer remove_device flash
	defer remove_device cached
	for page in "${@:2}"; do
		sed -nE 's/^    (dmsetup (create|message cached)|fio|cflructl stats)/\1/p' \
			"$SELFTESTS/$page.md"
	done | sed -E "s,(create |message |stats |mapper/)(flash|cached),\\1$PREFIX\\2,g
		s,--io_size=32m,--io_size=$(scaled 32)m," >examples
	bash -ex examples
	test -b "$(dev "$1")"
}

add_case examples_of cached getting-started
add_case examples_of cached targets policies
add_case examples_of flash flash-model
run_cases
