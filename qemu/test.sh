#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/test.sh [STAGE...]
#
# Runs these stages and counts their cases.  The default is unit, KERNEL and
# crash, where KERNEL is 6.12 unless set.  Output is kept in build/logs.
#
#   unit                     the tests of cflructl and the portable code
#   lint, cross, deb         as `make lint`, `make cross` and `make deb`
#   deb-arm64, deb-armhf     the cross-built package of cflructl, in an ARM guest
#   6.1, 6.12, latest, debug, arm64, armhf
#                            the selftests on that kernel
#   debug-core               those of them that stress locks and memory, on debug
#   arm64-core               those that depend most on the size of a page, on arm64
#   crash, crash-KERNEL      power loss
#   boot, root               the packages under systemd, on a data partition and on
#                            the root file system; as root, on Debian 12
#   NAME                     qemu/tests/NAME.sh
#   tests                    each of those
#   all                      everything

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"
# shellcheck source=qemu/lib/stage.sh
. "$ROOT/qemu/lib/stage.sh"

shopt -s extglob
: "${KERNEL:=6.12}"

# All the selftests take over half an hour on the debug kernel.
DEBUG_CORE=(cache-live cache-model cache-races cache-soak debug-allocations journal-errors
	    journal-model)
ARM64_CORE=(cache-geometry cache-model)

# One guest runs at a time, and leaves most of a second core idle.  So the stages
# that need no guest run beside it, and so do the builds for later guests.
host_stages=() guest_stages=() kernels=() groups=(tools module guest test)

add_tests()
{
	local script

	for script in "$ROOT"/qemu/tests/*.sh; do
		[[ ! -x $script ]] || guest_stages+=("$(basename "$script" .sh)")
	done
}

add_all()
{
	# The journal's crash tests at their full length, in userspace and in the guests.
	export CRASH_POINTS=100000 TEST_TIMEOUT=3600 LENGTH=3
	add unit lint cross deb 6.12 crash-6.12 tests 6.1 crash-6.1 latest crash-latest debug
	add arm64 crash-arm64 deb-arm64
	if ((EUID == 0)) && grep -qsx VERSION_CODENAME=bookworm /etc/os-release; then
		add boot root
	else
		say "The stages boot and root are left out: they take root's rights and Debian 12."
	fi
}

# add STAGE...
add()
{
	local name

	for name; do
		case $name in
		all) add_all ;;
		tests) add_tests ;;
		unit) host_stages+=("$name") ;;
		lint | cross | deb) host_stages+=("$name") groups+=("$name") ;;
		boot | root) guest_stages+=("$name") groups+=(deb boot) ;;
		debug-core | arm64-core) guest_stages+=("$name") kernels+=("${name%-core}") ;;
		deb-arm64 | deb-armhf)
			guest_stages+=("$name") kernels+=("${name#deb-}") groups+=(deb)
			;;
		crash) guest_stages+=("$name") kernels+=("$KERNEL") ;;
		?(crash-)@(6.1|6.12|latest|debug|arm64|armhf))
			guest_stages+=("$name") kernels+=("${name#crash-}")
			;;
		*)
			[[ -x $ROOT/qemu/tests/$name.sh ]] ||
				die "there is no stage '$name'"$'\n'"$(usage)"
			guest_stages+=("$name")
			;;
		esac
	done
}

check_packages()
{
	check "the packages build, and pass lintian" "$ROOT/packaging/deb.sh" "$BUILD/deb"
	finish
}

# perform STAGE
perform()
{
	case $1 in
	unit) make -s -C "$ROOT/userspace" -j "$(nproc)" test ;;
	lint | cross) "$ROOT/.ci/$1.sh" ;;
	deb) check_packages ;;
	deb-*) "$ROOT/qemu/cross-deb-test.sh" "${1#deb-}" ;;
	boot | root) "$ROOT/qemu/$1-test.sh" ;;
	crash) KERNEL=$KERNEL "$ROOT/qemu/crash.sh" ;;
	crash-*) KERNEL=${1#crash-} "$ROOT/qemu/crash.sh" ;;
	debug-core) "$ROOT/qemu/selftests.sh" debug "${DEBUG_CORE[@]}" ;;
	arm64-core) "$ROOT/qemu/selftests.sh" arm64 "${ARM64_CORE[@]}" ;;
	6.1 | 6.12 | latest | debug | arm64 | armhf) "$ROOT/qemu/selftests.sh" "$1" ;;
	*) "$ROOT/qemu/tests/$1.sh" ;;
	esac
}

# KERNEL is needed at once, so its stage builds for it, at full priority.  If a
# build fails here, its stage tries again, and shows why.
build_ahead()
{
	local kernel

	for kernel in "${kernels[@]}"; do
		case $kernel in
		"$KERNEL") ;;
		arm*) "$ROOT/qemu/run.sh" --kernel "$kernel" --selftests --build-only || true ;;
		*) "$ROOT/qemu/module.sh" "$kernel" || true ;;
		esac
	done
}

record_host_stages()
{
	local name

	for name in "${host_stages[@]}"; do
		record "$name" perform "$name"
	done
}

run_side_by_side()
{
	local name recorder

	mkdir -p "$BUILD/logs"
	for name in "${host_stages[@]}"; do
		: >"$BUILD/logs/$name.log"
	done
	((${#host_stages[@]} == 0)) || echo "== in the background: ${host_stages[*]}"
	in_background 15 record_host_stages
	recorder=$!
	for name in "${guest_stages[@]}"; do
		stage "$name" perform "$name"
	done
	wait "$recorder" || true
	for name in "${host_stages[@]}"; do
		echo "== $name"
		cat "$BUILD/logs/$name.log"
		tally "$name"
	done
}

[[ ${1-} != --help ]] || { usage; exit; }
(($#)) || set -- unit "$KERNEL" crash
add "$@"
[[ -z ${TRACES-} ]] || TRACES=$(realpath -e "$TRACES")
[[ " ${guest_stages[*]} " != *" cross-journal "* ]] || kernels+=(arm64)
for kernel in "${kernels[@]}"; do
	[[ $kernel != @(debug|arm*) ]] || groups+=("$kernel")
done

# Now, while sudo can still ask for a password.  A stage that lacks a package fails.
need "${groups[@]}" || true

if ((${#guest_stages[@]})); then
	in_background 10 build_ahead
	run_side_by_side
else
	for name in "${host_stages[@]}"; do
		stage "$name" perform "$name"
	done
fi
summarize
