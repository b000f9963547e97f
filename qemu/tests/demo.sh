#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/demo.sh
#
# Runs `make demo`, and checks what it prints.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

run_demo()
{
	make -s -C "$ROOT" demo >table
}

# spares_flash JOB: lru and frugal have a row, and every policy has fewer NAND
# programs than the bare device.
spares_flash()
{
	awk -v job="$1" '
		$1 != job { next }
		$2 == "no-cache" { bare = $5; next }
		{ seen[$2] = 1 }
		!($5 > 0 && $5 < bare) { failed = 1 }
		END { exit failed || !seen["lru"] || !seen["frugal"] }' table
}

# Each kind of journal has a row, with fewer blocks than the row before it.
journal_saves()
{
	awk '$1 ~ /^(bare|journalled|delayed)$/ { blocks[$1] = $2 }
	     END { exit !(0 < blocks["delayed"] && blocks["delayed"] < blocks["journalled"] &&
			  blocks["journalled"] < blocks["bare"]) }' table
}

make_scratch
cd "$SCRATCH"
check "make demo runs" run_demo
sed 's/^/# /' table
check "the journal saves writes, and delayed mode more" journal_saves
check "the power cut loses no commit" grep -q 'none that was acknowledged is lost' table
for job in zipf-mixed read-mostly write-mostly; do
	check "$job: every policy spares the flash" spares_flash "$job"
done
finish
