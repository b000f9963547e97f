#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: qemu/tests/cflructl-hotplug.sh
#
# Unplugs a disk and swaps a card under Debian's udev and systemd, with our rules
# and unit.  The cache must go with its device, and come back with it.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"
# shellcheck source=qemu/lib/apt.sh
. "$ROOT/qemu/lib/apt.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

# The least of systemd and udev that will run, in ./root.
fetch_systemd()
{
	unpack systemd libsystemd-shared udev dmsetup
	mkdir -p root/usr/bin root/etc/{udev/rules.d,systemd/system}
	cp lib/systemd/systemd bin/{systemctl,udevadm} usr/bin/systemd-run root/usr/bin
	cp lib/udev/rules.d/{55-dm,60-persistent-storage{,-dm},95-dm-notify,99-systemd}.rules \
		root/etc/udev/rules.d
	cp --parents usr/lib/*/systemd/*.so root
	# The guest is given the libraries that executable files need.
	chmod +x root/usr/lib/*/systemd/*.so
}

# add_our_file NAME DIRECTORY
add_our_file()
{
	sed 's|@BINDIR@|/usr/bin|g' "$ROOT/packaging/$1.in" >"root/etc/$2/$1"
}

# make_card FILE ID MEBIBYTES: it has one partition, whose PARTUUID is 000000ID-01.
make_card()
{
	{
		head -c 440 /dev/zero
		printf '%b\0\0\0\0\0' "\\x$2"
		printf '\0\0\0\0\x83\0\0\0\0\x08\0\0\0%b\0\0' "\\x$(printf %x $(($3 * 8)))"
		head -c 48 /dev/zero
		printf '\x55\xaa'
	} >"$1"
	truncate -s 4M "$1"
}

# The guest's lines that begin with "monitor" are commands for QEMU.
obey_guest()
{
	local line

	while read -r line; do
		echo "$line"
		[[ $line != monitor\ * ]] ||
			socat -t 60 - UNIX-CONNECT:socket <<<"${line#* }" >/dev/null
	done
}

run_guest()
{
	"$ROOT/qemu/run.sh" --selftests --timeout 300 --file root --monitor socket \
		--disk marker,id=marker --module virtio_scsi --qemu '-device virtio-scsi-pci' \
		--qemu '-drive if=none,id=reader,format=raw,file=first' \
		--qemu '-device scsi-hd,drive=reader,removable=on' \
		"$ROOT/qemu/guest/cflructl-hotplug.sh" | obey_guest
}

need socat libapparmor1 libip4tc2 libkmod2 libseccomp2
make_scratch
cd "$SCRATCH"
cp -r "$(cached "systemd-$(declare -f fetch_systemd | digest)" fetch_systemd)/root" .
add_our_file 64-backing-dm-cflru.rules udev/rules.d
add_our_file cflru@.service systemd/system
make_card first 01 2
make_card second 02 1
truncate -s 1M marker

check "udev and systemd remove a cache with its device, and start it again" run_guest
finish
