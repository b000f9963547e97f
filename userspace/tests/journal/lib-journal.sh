# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests of journals in image files, which seal-image.c seals.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../support/lib.sh"

PATH=$PATH:/usr/sbin:/sbin

# An image has 2,048 blocks, of which the journal takes the last 256.
START=1792
# shellcheck disable=SC2034 # for the tests
HALF0=$((START + 4)) HALF1=$((START + 128))

"${CC:-cc}" -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -o seal-image \
	-I"$root"/{userspace,userspace/include,module} \
	"$root"/userspace/{tests/journal/seal-image,journal/{find,codec}}.c \
	"$root"/module/{journal/{log,seal,sealer,format,superblock},lib/{arena,setting}}.c \
	-lz -lzstd || exit 1

# "clean" has ext4 and a journal, and "later" is the same with a file more.
truncate -s 8M clean
mkfs.ext4 -q -b 4096 -O ^has_journal clean "$START"
cflructl journal format clean --size 1M >/dev/null
cp clean later
seq 30000 >text
debugfs -w -R 'write text text' later &>/dev/null

# seal STEP...: makes "image" from "clean".
seal() {
	cp clean image && ./seal-image image "$@"
}

# poke FILE OFFSET TEXT
poke() {
	printf %b "$3" | dd of="$1" bs=1 seek=$(($2)) conv=notrunc status=none
}

# spoil BLOCK: of "image", within what a checksum covers.
spoil() {
	poke image $(($1 * 4096 + 44)) XXXX
}

# field KEY FILE [OPTION...]
field() {
	cflructl journal info "${@:2}" --output json | sed -En "s/^ *\"$1\": \"?([^\",]*).*/\1/p"
}

# sectors BLOCK: prints the first byte of each, in "image", with a dot for zero.
sectors() {
	dd if=image bs=4096 skip="$1" count=1 status=none | tr '\0' . | fold -w 512 | cut -c 1 |
		paste -sd ''
}

# same_home FILE FILE
same_home() {
	cmp -n $((START * 4096)) "$1" "$2"
}

# spares FILE COMMAND...: it succeeds, and changes not one byte of FILE.
spares() {
	cp "$1" before && "${@:2}" && cmp "$1" before
}

# refuses STATUS PATTERN VERB [OPTION...]: on "image", which stays as it is.
refuses() {
	spares image exits "$1" "$2" cflructl journal "$3" image "${@:4}"
}

# recovers_to FILE [OPTION...]: "image" does, and is then clean.
recovers_to() {
	cflructl journal recover image "${@:2}" && same_home image "$1" &&
		prints clean field state image
}
