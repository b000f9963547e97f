#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/run.sh [OPTION...] SCRIPT [ARGUMENT...]
#        qemu/run.sh [OPTION...] --command 'SHELL TEXT'
#        qemu/run.sh [OPTION...] --shell
#
# Runs a bash script as root in a QEMU guest that has dm-cflru loaded and no
# network.  The script starts in /in; its output and errors stream to ours.
#
#   -k, --kernel NAME     6.1, 6.12 (default) or debug
#   -f, --file PATH       copy a file or directory to /in; may be repeated
#   -o, --out DIR         copy what the script leaves in /out to DIR
#   -e, --env NAME=VALUE  set a variable for the script; may be repeated
#   -d, --disk IMAGE      attach a raw image as /dev/vda, /dev/vdb and so on;
#                         QEMU's -drive options may follow, after a comma
#   -m, --memory SIZE     as QEMU reads it (default 2G)
#       --cpus N          default 2
#       --icount          one CPU, on which a nanosecond is one instruction
#   -a, --append WORDS    more kernel arguments
#   -t, --timeout SECONDS default 600, not counting the build
#       --selftests       bring the selftests and their programs, in /kselftest
#       --no-module       do not load dm-cflru
#       --console FILE    keep the kernel's console here
#       --pidfile FILE    have QEMU write its process id here
#       --may-stop        the guest may be killed, or shut down by the script
#       --build-only      build what the run needs, and stop
#       --no-build        use what was built before
#
# The exit status is the script's; or 124 after a time-out; or 125 if the
# kernel reported a fault or the guest stopped early.  These show the console.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/initramfs.sh
. "$ROOT/qemu/lib/initramfs.sh"

readonly TIMED_OUT=124 GUEST_FAILED=125 FAULTS=$ROOT/selftests/kernel-faults

kernel=6.12 memory=2G cpus=2 limit=600
append='' out='' console='' command=''
icount=false selftests=false module=true shell=false may_stop=false
build=true boot=true
files=() variables=() qemu=()

add_disk()
{
	[[ -f ${1%%,*} ]] || die "there is no disk image ${1%%,*}"
	qemu+=(-drive "if=virtio,format=raw,file=$1")
}

parse_arguments()
{
	local parsed long=kernel:,file:,out:,env:,disk:,memory:,cpus:,icount

	long+=,append:,timeout:,selftests,no-module,console:,pidfile:,may-stop
	long+=,build-only,no-build,command:,shell,help
	parsed=$(getopt -n "${0##*/}" -o +k:f:o:e:d:m:a:t:c:h -l "$long" -- "$@")
	eval "set -- $parsed"
	while [[ $1 != -- ]]; do
		case $1 in
		-k | --kernel) kernel=$2; shift ;;
		-f | --file) files+=("$2"); shift ;;
		-o | --out) out=$2; shift ;;
		-e | --env) variables+=("$2"); shift ;;
		-d | --disk) add_disk "$2"; shift ;;
		-m | --memory) memory=$2; shift ;;
		-a | --append) append+=" $2"; shift ;;
		-t | --timeout) limit=$2; shift ;;
		-c | --command) command="bash -c ${2@Q}"; shift ;;
		--cpus) cpus=$2; shift ;;
		--console) console=$2; shift ;;
		--pidfile) qemu+=(-pidfile "$2"); shift ;;
		--icount) icount=true ;;
		--selftests) selftests=true ;;
		--no-module) module=false ;;
		--may-stop) may_stop=true ;;
		--build-only) boot=false ;;
		--no-build) build=false ;;
		--shell) shell=true ;;
		-h | --help) usage; exit ;;
		esac
		shift
	done
	shift
	choose_command "$@"
}

choose_command()
{
	local file

	if (($#)); then
		files+=("$1")
		set -- "./${1##*/}" "${@:2}"
		command="bash ${*@Q}"
	elif $shell; then
		command='setsid -c bash -i <>/dev/ttyS1 >&0 2>&0'
	fi
	[[ $command ]] || ! $boot || die "name a script to run, or see --help"
	[[ $limit =~ ^[1-9][0-9]*$ ]] || die "'$limit' is no number of seconds"
	for file in "${files[@]}"; do
		[[ -r $file ]] || die "cannot read $file"
	done
}

build_all()
{
	need tools module guest
	"$ROOT/qemu/module.sh" "$kernel"
	locked "$BUILD/.lock" make -s -C "$ROOT" -j "$(nproc)" tools
	if $selftests; then
		locked "$BUILD/.lock" make -s -C "$ROOT" selftests
	fi
	programs_entry >/dev/null
	modules_entry "$kernel_dir" >/dev/null
}

# stage DIRECTORY: gathers what this run adds to the guest.
stage()
{
	mkdir -p "$1"/{etc,in,usr/bin,kselftest/dm-cflru}
	cp "$ROOT/qemu/guest/init.sh" "$1/init"
	cp "$BUILD/$kernel/dm-cflru.ko" "$1"
	modinfo -F alias "$1/dm-cflru.ko" |
		sed 's/.*/alias & dm_cflru/' >"$1/etc/modprobe.conf"
	echo $((EPOCHSECONDS + limit)) >"$1/etc/deadline"
	cp "$ROOT/userspace/cflructl" "$1/usr/bin"
	cp "$ROOT"/selftests/{lib*.sh,kernel-faults} "$1/kselftest/dm-cflru"
	if $selftests; then
		cp -r "$BUILD/kselftest" "$1"
		touch "$1/etc/check-leaks"
	fi
	((${#files[@]} == 0)) || cp -rL -- "${files[@]}" "$1/in"
	{
		((${#variables[@]} == 0)) || echo "export ${variables[*]@Q}"
		! $module || echo 'insmod /dm-cflru.ko || exit'
		echo "$command"
	} >"$1/etc/command"
}

choose_cpu()
{
	if $icount; then
		# A string instruction would count as one, whatever it copies.
		qemu+=(-accel tcg -smp 1 -icount 'shift=0,sleep=off'
		       -cpu 'max,-erms,-fsrm')
	elif [[ -r /dev/kvm && -w /dev/kvm ]]; then
		qemu+=(-accel kvm -accel tcg -smp "$cpus" -cpu max)
	else
		qemu+=(-accel tcg -smp "$cpus" -cpu qemu64)
	fi
}

# add_port NAME PATH
add_port()
{
	qemu+=(-chardev "file,id=$1,path=${2//,/,,}"
	       -device "virtserialport,chardev=$1,name=$1")
}

describe_machine()
{
	local words='console=ttyS0 loglevel=5 panic=-1 oops=panic mitigations=off'

	words+=' no_timer_check tsc=reliable cryptomgr.notests init_on_alloc=0'
	words+=' sysctl.kernel.hung_task_panic=1 log_buf_len=1M printk.devkmsg=on'
	words+=' maxcpus=1 noreplace-smp' # see start_cpus in init.sh
	# The default machine computes its interrupt routes in ACPI byte code,
	# which takes half a minute under KASAN.
	[[ $kernel != debug ]] || qemu+=(-machine 'q35,sata=off,smbus=off')
	choose_cpu
	qemu+=(-nodefaults -no-user-config -nic none -display none -no-reboot
	       -m "$memory" -kernel "$kernel_dir/vmlinux"
	       -initrd "$SCRATCH/initramfs" -append "$words$append"
	       -serial "file:$console" -device 'virtio-serial,max_ports=5')
	add_port stdout /dev/fd/3
	add_port stderr /dev/fd/4
	add_port files "$SCRATCH/files.tar"
	add_port status "$SCRATCH/status"
	if $shell; then
		qemu+=(-chardev 'stdio,id=shell,signal=off' -serial chardev:shell)
	fi
}

# QEMU opens its ports' files anew, which for a regular file would truncate
# it, so it is given pipes.
run_qemu()
{
	local status=0 relays pid

	exec 3> >(exec cat)
	relays=($!)
	exec 4> >(exec cat >&2 3>&-)
	relays+=($!)
	timeout --foreground -k 5 "$limit" qemu-system-x86_64 "${qemu[@]}" <&0 &
	pid=$!
	trap 'kill "$pid"; exit 130' INT TERM HUP
	wait "$pid" 2>/dev/null || status=$?
	exec 3>&- 4>&-
	wait "${relays[@]}" || true
	return "$status"
}

# fail STATUS REASON: shows the console around the first fault, or else its end.
fail()
{
	if [[ -s $console ]]; then
		say "---- the console of the $kernel guest ----"
		{ grep -aE -m 1 -B 40 -A 300 -f "$FAULTS" "$console" ||
			tail -n 300 "$console"; } | tr -d '\r' >&2
		say "----"
	fi
	say "${0##*/}: $2"
	exit "$1"
}

# judge QEMU_STATUS
judge()
{
	local fault

	if [[ $out && -s $SCRATCH/files.tar ]]; then
		mkdir -p "$out"
		tar -C "$out" -xmf "$SCRATCH/files.tar" --no-same-owner \
			--no-overwrite-dir
	fi
	if fault=$(grep -asE -m 1 -f "$FAULTS" "$console"); then
		fail $GUEST_FAILED "the kernel reported a fault: $fault"
	elif (($1 == TIMED_OUT)); then
		fail $TIMED_OUT "the guest was still running after $limit seconds"
	elif [[ -s $SCRATCH/status ]]; then
		exit "$(<"$SCRATCH/status")"
	elif ! $may_stop || (($1 != 0 && $1 < 128)); then
		fail $GUEST_FAILED "the guest stopped early (QEMU's status was $1)"
	fi
}

parse_arguments "$@"
[[ $(uname -m) == x86_64 ]] ||
	die "the guest is made of this machine's programs, which must be x86-64"
kernel_dir=$("$ROOT/qemu/kernel.sh" "$kernel")
! $build || build_all >&2
$boot || exit 0

make_scratch
console=${console:-$SCRATCH/console}
locked "$BUILD/.lock" stage "$SCRATCH/root"
make_initramfs "$kernel_dir" "$SCRATCH/root" >"$SCRATCH/initramfs"
describe_machine
$shell || exec </dev/null
status=0
run_qemu || status=$?
judge "$status"
