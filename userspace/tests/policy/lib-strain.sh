# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Builds strain.c, for test-policy-stalls.sh and for the benchmark "stalls".

# build_strain ROOT OUTPUT FLAG...
build_strain() {
	"${CC:-cc}" -std=gnu11 -D_GNU_SOURCE -I"$1"/{userspace/include,module} "${@:3}" -o "$2" \
		"$1"/userspace/tests/policy/strain.c "$1"/module/{lib,directory,policy,policy/*}/*.c
}
