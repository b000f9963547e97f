#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: root-load.sh SECONDS
#
# The benchmark's `board` load on the root file system, with the system's own journald.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

# The load looks for journald's files in /mnt.
if [[ ! -L /mnt/journal ]]; then
	ln -s /var/log/journal /mnt
fi
rm -rf /srv/board
mkdir /srv/board
cd /srv/board || exit
prepare_recorder
prepare_rrd
load_board "$1"
