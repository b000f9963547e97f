# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# All that the harness knows about an x86-64 guest.
# shellcheck disable=SC2034 # for the scripts

DEB_ARCH=amd64
ARCH_TRIPLET=x86_64-linux-gnu
ARCH_LOADER=ld-linux-x86-64.so.2
ARCH_QEMU=qemu-system-x86_64
ARCH_KERNEL_ARGUMENTS='console=ttyS0 no_timer_check tsc=reliable noreplace-smp'

# The second serial port, for a shell or for results, and the options that
# connect it to QEMU's character device `shell`.
ARCH_SECOND_TTY=/dev/ttyS1
ARCH_SECOND_PORT=(-serial chardev:shell)

# The CPU under KVM, when it is emulated, and when instructions are counted.
# There, a string instruction would count as one, whatever it copies.
ARCH_CPU_KVM=max
ARCH_CPU_EMULATED=qemu64
ARCH_CPU_COUNTED=max,-erms,-fsrm

# arch_runs_natively: whether this machine's CPU can run the guest, under KVM.
arch_runs_natively()
{
	[[ $(uname -m) == x86_64 ]]
}

# arch_machine KERNEL: the default machine computes its interrupt routes in ACPI
# byte code, which takes half a minute under KASAN.
arch_machine()
{
	if [[ $1 == debug ]]; then
		echo q35,sata=off,smbus=off
	else
		echo pc
	fi
}

# le32 FILE OFFSET
le32()
{
	od -An -tu4 -j "$2" -N 4 "$1"
}

# arch_boot_image IMAGE CONFIG: writes what QEMU boots to the standard output.
# An emulated CPU takes seconds to decompress a kernel, so that is the ELF file.
# Documentation/arch/x86/boot.rst says where a bzImage holds it.
arch_boot_image()
{
	local image=$1 start length tool=xz

	start=$(((($(le32 "$image" 0x1f1) & 0xff) + 1) * 512))
	start=$((start + $(le32 "$image" 0x248)))
	length=$(($(le32 "$image" 0x24c) - 4))
	if grep -q '^CONFIG_KERNEL_ZSTD=y' "$2"; then
		tool=zstd
	fi
	dd if="$image" iflag=skip_bytes,count_bytes skip="$start" \
		count="$length" bs=1M status=none | "$tool" -dc
}
