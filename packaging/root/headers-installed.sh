#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# If a kernel's headers come after the kernel, DKMS builds the module too late for its initramfs.

if [ -e /etc/cflru-root.conf ] && [ -e "/boot/initrd.img-$1" ]; then
	update-initramfs -u -k "$1" >&2
fi
