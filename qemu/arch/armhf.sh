# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# All that the harness knows about a 32-bit ARM guest.  It has the CPU of a
# Raspberry Pi 2, and most of its RAM is high memory.  x86_64.sh explains the names.
# shellcheck disable=SC2034 # for the scripts

DEB_ARCH=armhf
ARCH_TRIPLET=arm-linux-gnueabihf
ARCH_LOADER=ld-linux-armhf.so.3
ARCH_QEMU=qemu-system-arm
ARCH_KERNEL_ARGUMENTS='console=ttyAMA0'

ARCH_SECOND_TTY=/dev/ttyS0
ARCH_SECOND_PORT=(-device 'pci-serial,chardev=shell')

ARCH_CPU_EMULATED=cortex-a7
ARCH_CPU_COUNTED=cortex-a7

# Linux has no KVM for 32-bit ARM.
arch_runs_natively()
{
	false
}

# The kernel cannot reach devices above 4 GiB.
arch_machine()
{
	echo virt,highmem=off
}

arch_boot_image()
{
	cat "$1"
}
