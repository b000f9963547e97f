#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What all commands share: help, version, and mistakes on the command line.
# shellcheck source=userspace/tests/lib.sh
. "$(dirname "$0")/lib.sh"

check "--version" prints "cflructl $(cat "$root/VERSION")" cflructl --version
check "no command is a usage error" exits 2 '^Usage: cflructl' cflructl
check "an unknown command is named" exits 2 "unknown command 'xyzzy'" cflructl xyzzy

finish
