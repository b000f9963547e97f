#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's first process.  It runs /etc/command, which run.sh wrote, and
# hands its output, files and status to the host through virtio ports.

export PATH=/usr/bin:/kselftest/dm-cflru HOME=/ DM_DISABLE_UDEV=1 NO_SKIPS=1

mount_all()
{
	busybox mount -t proc none /proc
	busybox mount -t sysfs none /sys
	busybox mount -t devtmpfs none /dev
	busybox mount -t debugfs none /sys/kernel/debug
	busybox --install -s /usr/bin
	ln -s /proc/self/fd /dev/fd
	ln -s fd/0 /dev/stdin
	ln -s fd/1 /dev/stdout
	ln -s fd/2 /dev/stderr
}

# The ports get their names a moment after the driver has loaded.
find_ports()
{
	local path name

	until ((${#port[@]} == 4)); do
		for path in /sys/class/virtio-ports/*; do
			read -r name 2>/dev/null <"$path/name" &&
				port[$name]=/dev/${path##*/}
		done
	done
}

# The kernel boots on one CPU: see qemu/lib/launch.sh.
start_cpus()
{
	local online

	for online in /sys/devices/system/cpu/cpu[1-9]*/online; do
		[[ ! -e $online ]] || echo 1 >"$online"
	done
}

# Loads what the module needs, and lets modprobe, and so the kernel, find it.
register_module()
{
	local directory=(/lib/modules/*)

	xargs -r modprobe -a </etc/dependencies
	ln /dm-cflru.ko "${directory[0]}"
	echo dm-cflru.ko: >>"${directory[0]}/modules.dep"
}

# Just before the host gives up, puts the blocked tasks on the console.
explain_timeout()
{
	local deadline

	read -r deadline </etc/deadline
	sleep $((deadline - EPOCHSECONDS - 5)) && echo w >/proc/sysrq-trigger
}

# A port can be opened only once, which would break `>/dev/stderr`, so the
# command writes to pipes.
run_command()
{
	local status relays

	exec 3> >(exec cat >"${port[stdout]}")
	relays=($!)
	exec 4> >(exec cat 3>&- >"${port[stderr]}")
	relays+=($!)
	(
		echo 0 >/proc/self/oom_score_adj
		# shellcheck source=/dev/null
		. /etc/command
	) </dev/null >&3 2>&4 3>&- 4>&-
	status=$?
	exec 3>&- 4>&-
	end_strays "${relays[@]}"
	wait "${relays[@]}"
	return "$status"
}

# end_strays PID...: ends all other processes, which may hold the pipes open.
end_strays()
{
	local process

	for process in /proc/[0-9]*; do
		[[ " 1 $* " == *" ${process##*/} "* || ! -e $process/exe ]] ||
			kill -KILL "${process##*/}" 2>/dev/null
	done
}

# kmemleak reports an object once it is five seconds old and has not changed
# between two scans.
report_leaks()
{
	local kmemleak=/sys/kernel/debug/kmemleak

	[[ -e $kmemleak ]] || return 0
	echo scan >"$kmemleak"
	sleep 5
	echo scan >"$kmemleak"
	cat "$kmemleak"
}

declare -A port
mount_all
echo -1000 >/proc/self/oom_score_adj
modprobe -a virtio_pci virtio_console virtio_blk dm-mod
find_ports
start_cpus
register_module
explain_timeout &>/dev/null &
disown
echo 7 >/proc/sys/kernel/printk
cd /in || exit

run_command
status=$?

[[ ! -e /etc/check-leaks ]] || report_leaks
[[ -z $(ls -A /out) ]] || tar -C /out -c . >"${port[files]}"
echo "$status" >"${port[status]}"
poweroff -f
