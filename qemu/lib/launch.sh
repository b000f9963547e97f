# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Starts QEMU, for every guest.  None has a network, a display or a second boot.

# shellcheck disable=SC2034 # for the scripts
readonly TIMED_OUT=124 FAULTS=$ROOT/selftests/kernel-faults

# Before 8.1, QEMU may let one emulated CPU run stale code while another patches
# the kernel, which ends in "Oops: int3".  Booting is when the kernel patches
# itself most, so it boots on one CPU, and the guest starts the others.
KERNEL_ARGUMENTS='maxcpus=1 loglevel=5 panic=-1 oops=panic'
KERNEL_ARGUMENTS+=' sysctl.kernel.hung_task_panic=1 log_buf_len=1M printk.devkmsg=on'
KERNEL_ARGUMENTS+=' mitigations=off cryptomgr.notests init_on_alloc=0'

# QEMU translates code anew for each address at which it meets it, so with random
# addresses it would do that for every library in every process.
KERNEL_ARGUMENTS+=' norandmaps'

# What launch boots.  `cpus` may be "counted": one CPU, on which a nanosecond is
# one instruction.  `limit` is in seconds, and `console` names a file.  `serial`,
# if set, tells QEMU of another place for the console.
declare -A GUEST=([kernel]=6.12 [initrd]='' [append]='' [console]=''
		  [memory]=2G [cpus]=2 [limit]=600)

# cpu_options: one on each line.
cpu_options()
{
	if [[ ${GUEST[cpus]} == counted ]]; then
		set -- -accel tcg -smp 1 -icount shift=0,sleep=off -cpu "$ARCH_CPU_COUNTED"
	elif [[ -r /dev/kvm && -w /dev/kvm ]] && arch_runs_natively; then
		set -- -accel kvm -accel tcg -smp "${GUEST[cpus]}" -cpu "$ARCH_CPU_KVM"
	else
		set -- -accel tcg -smp "${GUEST[cpus]}" -cpu "$ARCH_CPU_EMULATED"
	fi
	printf '%s\n' "$@"
}

# launch [QEMU_OPTION...]: returns QEMU's status, or TIMED_OUT.
launch()
{
	local cpu image pid

	mapfile -t cpu < <(cpu_options)
	image=$("$ROOT/qemu/kernel.sh" "${GUEST[kernel]}")/vmlinux
	timeout --foreground -k 5 "${GUEST[limit]}" "$ARCH_QEMU" \
		-nodefaults -no-user-config -nic none -display none -no-reboot \
		-machine "$(arch_machine "${GUEST[kernel]}")" "${cpu[@]}" -m "${GUEST[memory]}" \
		-kernel "$image" -initrd "${GUEST[initrd]}" \
		-append "$ARCH_KERNEL_ARGUMENTS $KERNEL_ARGUMENTS ${GUEST[append]}" \
		-serial "${GUEST[serial]:-file:${GUEST[console]}}" "$@" <&0 &
	pid=$!
	# shellcheck disable=SC2064 # pid is gone when this function has returned
	trap "kill $pid 2>/dev/null; exit 130" INT TERM HUP
	wait "$pid" 2>/dev/null
}

# first_fault [GREP_OPTION...]: prints the console's first line about a fault.
first_fault()
{
	grep -asE -m 1 -f "$FAULTS" "$@" "${GUEST[console]}"
}
