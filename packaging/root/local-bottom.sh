#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# In the initramfs, once root is mounted.  If the system on it has no settings for the
# cache, this initramfs is out of date, and the next one may be unable to recover root.

if [ "$1" = prereqs ]; then
	exit 0
fi

if [ -e /run/cflructl-root/started ] && [ ! -e "${rootmnt:?}/etc/cflru-root.conf" ]; then
	cflructl set root journal=off &&
		printf 'its journal was turned off, for lack of settings' >/run/cflructl-root/reason
fi
