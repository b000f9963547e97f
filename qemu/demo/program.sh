#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# In the guest: one load of the programs benchmark, bare and under both kinds of journal.

# shellcheck source=qemu/bench/guest/lib-stacks.sh
. /in/lib-stacks.sh

PROFILES=sd-a1
set_up_programs
count_writes recorder "${MINUTES:?}"
