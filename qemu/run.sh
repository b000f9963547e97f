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
#   -k, --kernel NAME     6.1, 6.12 (default), latest, debug, arm64 or armhf
#   -f, --file PATH       copy a file or directory to /in; may be repeated
#   -o, --out DIR         copy what the script leaves in /out to DIR
#   -e, --env NAME=VALUE  set a variable for the script; may be repeated
#   -d, --disk IMAGE      attach a raw image as /dev/vda, /dev/vdb and so on;
#                         QEMU's -drive options may follow, after a comma
#   -p, --program NAMES   bring these programs of this machine, by name or path,
#                         with their libraries; may be repeated.  An ARM guest
#                         can have only those of qemu/lib/sysroot.sh
#   -M, --module NAMES    bring these kernel modules, with those that they need,
#                         for modprobe to load; may be repeated
#   -q, --qemu WORDS      more arguments for QEMU; may be repeated
#       --monitor SOCKET  have QEMU's monitor listen on this Unix socket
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
# shellcheck source=qemu/lib/launch.sh
. "$ROOT/qemu/lib/launch.sh"

readonly GUEST_FAILED=125

out='' command=''
icount=false selftests=false module=true shell=false may_stop=false
build=true boot=true
files=() variables=() programs=() modules=() qemu=()

# add_words ARRAY TEXT
add_words()
{
	local -n array=$1
	local words

	read -rd '' -a words <<<"$2" || true
	array+=("${words[@]}")
}

add_disk()
{
	[[ -f ${1%%,*} ]] || die "there is no disk image ${1%%,*}"
	qemu+=(-drive "if=virtio,format=raw,file=$1")
}

parse_arguments()
{
	local parsed long=kernel:,file:,out:,env:,disk:,memory:,cpus:,icount

	long+=,append:,timeout:,selftests,no-module,console:,pidfile:,may-stop
	long+=,build-only,no-build,command:,shell,help,program:,module:,qemu:,monitor:
	parsed=$(getopt -n "${0##*/}" -o +k:f:o:e:d:m:a:t:c:p:M:q:h -l "$long" -- "$@")
	eval "set -- $parsed"
	while [[ $1 != -- ]]; do
		case $1 in
		-k | --kernel) GUEST[kernel]=$2; shift ;;
		-f | --file) files+=("$2"); shift ;;
		-o | --out) out=$2; shift ;;
		-e | --env) variables+=("$2"); shift ;;
		-d | --disk) add_disk "$2"; shift ;;
		-p | --program) add_words programs "$2"; shift ;;
		-M | --module) add_words modules "$2"; shift ;;
		-q | --qemu) add_words qemu "$2"; shift ;;
		--monitor) qemu+=(-monitor "unix:${2//,/,,},server=on,wait=off"); shift ;;
		-m | --memory) GUEST[memory]=$2; shift ;;
		-a | --append) GUEST[append]+=" $2"; shift ;;
		-t | --timeout) GUEST[limit]=$2; shift ;;
		-c | --command) command="bash -c ${2@Q}"; shift ;;
		--cpus) GUEST[cpus]=$2; shift ;;
		--console) GUEST[console]=$2; shift ;;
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
	! $icount || GUEST[cpus]=counted
	choose_command "$@"
}

# Sets `outputs`, which holds the selftests for the guest, and `tool`, its cflructl.
choose_arch()
{
	local name

	use_arch "${GUEST[kernel]}"
	if [[ $GUEST_ARCH == x86_64 ]]; then
		arch_runs_natively ||
			die "kernel ${GUEST[kernel]} needs an x86-64 host; try arm64 or armhf"
		outputs=$BUILD tool=$ROOT/userspace/cflructl
	else
		use_sysroot
		outputs=$BUILD/${SYSROOT##*/} tool=$outputs/userspace/cflructl
	fi
	for name in "${programs[@]}"; do
		guest_programs "$name" >/dev/null ||
			die "${SYSROOT:-this machine} has no program $name"
	done
}

choose_command()
{
	local file

	if (($#)); then
		files+=("$1")
		set -- "./${1##*/}" "${@:2}"
		command="bash ${*@Q}"
	elif $shell; then
		command="setsid -c bash -i <>$ARCH_SECOND_TTY >&0 2>&0"
	fi
	[[ $command ]] || ! $boot || die "name a script to run, or see --help"
	[[ ${GUEST[limit]} =~ ^[1-9][0-9]*$ ]] || die "'${GUEST[limit]}' is no number of seconds"
	for file in "${files[@]}"; do
		[[ -r $file ]] || die "cannot read $file"
	done
}

build_all()
{
	local make=(locked "$outputs/.lock" make -s -C "$ROOT")

	[[ -z $SYSROOT ]] || make+=(CROSS_COMPILE="$ARCH_TRIPLET-" OUT="$outputs")
	need tools module guest
	"$ROOT/qemu/module.sh" "${GUEST[kernel]}"
	"${make[@]}" -j "$(nproc)" "${SYSROOT:+cross-}tools"
	! $selftests || "${make[@]}" selftests
}

# dependencies_of MODULE_FILE: one on each line.
dependencies_of()
{
	modinfo -F depends "$1" | tr , '\n' | sed '/^$/d'
}

# stage DIRECTORY: gathers what this run adds to the guest.
stage()
{
	local program

	mkdir -p "$1"/{etc,in,usr/bin,kselftest/dm-cflru}
	cp "$ROOT/qemu/guest/init.sh" "$1/init"
	cp "$module_file" "$1"
	dependencies_of "$module_file" >"$1/etc/dependencies"
	modinfo -F alias "$1/dm-cflru.ko" |
		sed 's/.*/alias & dm_cflru/' >"$1/etc/modprobe.conf"
	echo $((EPOCHSECONDS + GUEST[limit])) >"$1/etc/deadline"
	cp "$tool" "$1/usr/bin"
	for program in "${programs[@]}"; do
		cp -L "$(guest_programs "$program")" "$1/usr/bin"
	done
	cp "$ROOT"/selftests/{lib*.sh,kernel-faults} "$1/kselftest/dm-cflru"
	if $selftests; then
		cp -r "$outputs/kselftest" "$1"
		touch "$1/etc/check-leaks"
	fi
	((${#files[@]} == 0)) || cp -rL -- "${files[@]}" "$1/in"
	{
		((${#variables[@]} == 0)) || echo "export ${variables[*]@Q}"
		! $module || echo 'insmod /dm-cflru.ko || exit'
		echo "$command"
	} >"$1/etc/command"
}

# add_port NAME PATH
add_port()
{
	qemu+=(-chardev "file,id=$1,path=${2//,/,,}"
	       -device "virtserialport,chardev=$1,name=$1")
}

add_ports()
{
	qemu=(-device 'virtio-serial,max_ports=8' "${qemu[@]}")
	add_port stdout /dev/fd/3
	add_port stderr /dev/fd/4
	add_port files "$SCRATCH/files.tar"
	add_port status "$SCRATCH/status"
	if $shell; then
		qemu+=(-chardev 'stdio,id=shell,signal=off' "${ARCH_SECOND_PORT[@]}")
	fi
}

# QEMU opens its ports' files anew, which for a regular file would truncate
# it, so it is given pipes.
run_qemu()
{
	local status=0 relays

	exec 3> >(exec cat)
	relays=($!)
	exec 4> >(exec cat >&2 3>&-)
	relays+=($!)
	launch "${qemu[@]}" || status=$?
	exec 3>&- 4>&-
	wait "${relays[@]}" || true
	return "$status"
}

# fail STATUS REASON: shows the console around the first fault, or else its end.
fail()
{
	if [[ -s ${GUEST[console]} ]]; then
		say "---- the console of the ${GUEST[kernel]} guest ----"
		{ first_fault -B 40 -A 300 || tail -n 300 "${GUEST[console]}"; } |
			tr -d '\r' >&2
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
	if fault=$(first_fault); then
		fail $GUEST_FAILED "the kernel reported a fault: $fault"
	elif (($1 == TIMED_OUT)); then
		fail $TIMED_OUT "the guest was still running after ${GUEST[limit]} seconds"
	elif [[ -s $SCRATCH/status ]]; then
		exit "$(<"$SCRATCH/status")"
	elif ! $may_stop || (($1 != 0 && $1 < 128)); then
		fail $GUEST_FAILED "the guest stopped early (QEMU's status was $1)"
	fi
}

parse_arguments "$@"
choose_arch
kernel_dir=$("$ROOT/qemu/kernel.sh" "${GUEST[kernel]}")
module_file=$BUILD/${GUEST[kernel]}/dm-cflru.ko
! $build || build_all >&2
[[ -e $module_file ]] || die "the module is not built for ${GUEST[kernel]}"
add_words modules "$(dependencies_of "$module_file")"
programs_dir=$(programs_entry)
modules_dir=$(modules_entry "$kernel_dir" "${modules[@]}")
$boot || exit 0

make_scratch
: "${GUEST[console]:=$SCRATCH/console}"
GUEST[initrd]=$SCRATCH/initramfs
locked "$outputs/.lock" stage "$SCRATCH/root"
make_initramfs "$programs_dir" "$modules_dir" "$SCRATCH/root" >"${GUEST[initrd]}"
add_ports
$shell || exec </dev/null
status=0
run_qemu || status=$?
judge "$status"
