#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# In the guest: runs SQLite on a cache over /dev/vda, and stops the machine dead
# once COMMITS commits have been acknowledged.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

set_up_programs
sectors=$((${HOME_MIB:?} * 2048))
create_device card "0 $sectors cflru /dev/vda 0 8192 2 journal $sectors"
prepare sqlite-wal "$(dev card)"

# This kind of reboot tells no driver, and QEMU ends instead of starting again.
feed readings $((${COMMITS:?} * 10)) 0 | sed 's/COMMIT;/& SELECT count(*) FROM readings;/' |
	sqlite3 -bail -cmd 'PRAGMA synchronous = FULL' db |
	while read -r commits; do
		((commits < COMMITS)) || echo b >/proc/sysrq-trigger
	done
fail "the power did not fail"
