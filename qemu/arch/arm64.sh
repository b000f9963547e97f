# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# All that the harness knows about an arm64 guest.  It has the CPU and the
# 16 KiB pages of a Raspberry Pi 5.  x86_64.sh explains the names.
# shellcheck disable=SC2034 # for the scripts

DEB_ARCH=arm64
ARCH_TRIPLET=aarch64-linux-gnu
ARCH_LOADER=ld-linux-aarch64.so.1
ARCH_QEMU=qemu-system-aarch64
ARCH_KERNEL_ARGUMENTS='console=ttyAMA0 nokaslr'

ARCH_SECOND_TTY=/dev/ttyS0
ARCH_SECOND_PORT=(-device 'pci-serial,chardev=shell')

# Emulated, `max` spends most of its time on pointer authentication.
ARCH_CPU_KVM=max
ARCH_CPU_EMULATED=cortex-a76
ARCH_CPU_COUNTED=cortex-a76

# The Cortex-A53, A57 and A72, as in a Raspberry Pi 3 or 4, have no 16 KiB pages.
arch_runs_natively()
{
	[[ $(uname -m) == aarch64 ]] && ! grep -q '^CPU part.*0xd0[378]$' /proc/cpuinfo
}

arch_machine()
{
	echo virt,gic-version=max
}

arch_boot_image()
{
	cat "$1"
}
