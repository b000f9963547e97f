#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# In the initramfs: recovers root's device, and has root mounted from its cache.

# A system that has hibernated must find its devices as it left them.
if [ "$1" = prereqs ]; then
	echo resume
	exit 0
fi

if [ ! -x /usr/sbin/cflructl ] || [ -z "$ROOT" ] || [ "${BOOT-}" = nfs ]; then
	exit 0
fi

# shellcheck source=/dev/null
. /scripts/functions
# shellcheck source=/dev/null
. /scripts/local

# This stage comes before init's own wait for the device, and a card can be late.
local_device_setup "$ROOT" "root file system"
device=${DEV:?}
[ -b "$device" ] || exit 0

root_start()
{
	logsave -a -s /run/cflructl-root/log cflructl root start "$@" "$device"
}

# Leaving the shell only tries again, since fsck is next, and must not see a sealed device.
mkdir -p /run/cflructl-root
until root_start --recover-only; do
	panic "
The root file system on $device could not be recovered from its journal, for the
reason above. Do NOT run fsck on it as it is.

Safest is to put the card into another machine, and to work on a copy there:
    cflructl journal recover /dev/CARD --output card.img --force
To go on here instead, with what can be saved:
    cflructl journal recover --force $device && e2fsck -f $device
If that is refused too, or if you have restored a backup over this partition, give
up the journal. That loses every write that is only in it, synced or not:
    cflructl journal remove --force $device && e2fsck -f $device
Then type exit.
"
done

# If this fails, root is mounted bare, and "cflructl root status" will say why.
if root_start; then
	echo ROOT=/dev/mapper/root >>/conf/param.conf
fi
