#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Reading /etc/cflrutab, and recognising its devices for udev.
# shellcheck source=userspace/tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"

# Tags are looked up by their links alone, so that no device of this machine is read.
echo EVALUATE=udev >blkid.conf
export BLKID_CONF=$PWD/blkid.conf

cat >table <<'END'
# NAME  DEVICE                 SIZE  OPTIONS
data    UUID="0B1C-2D3E"       64M

  logs  PARTUUID=c0ffee00-02   2.5%  policy=lru,cluster=4M,max_age=5m  # a comment
old     LABEL="My #1 Card"     1024  noauto,read-only
usb     /dev/disk/by-id/usb-x  16M   defaults
END
expected='name,device,cache_bytes,ram_share,start,access,settings
data,UUID=0B1C-2D3E,67108864,,auto,read-write,policy=frugal cluster=auto flush_on_close=on
logs,PARTUUID=c0ffee00-02,,0.025,auto,read-write,policy=lru cluster=4M max_age=5m flush_on_close=on
old,LABEL=My #1 Card,4194304,,noauto,read-only,policy=frugal cluster=auto flush_on_close=on
usb,/dev/disk/by-id/usb-x,16777216,,auto,read-write,policy=frugal cluster=auto flush_on_close=on'

# refused NAME PATTERN LINE: as the seventh line of the table.
refused() {
	cat table - <<<"$3" >bad
	check "$1" exits 1 "^cflructl: bad:7: $2" cflructl check bad
}

# udev FILE PROPERTY=VALUE...
udev() {
	env -u DEVNAME -u DEVLINKS "${@:2}" "$CFLRUCTL" udev --file "$1"
}

check "a table" prints "$expected" cflructl check table -o csv
printf '\xef\xbb\xbf%s' "$(sed 's/$/\r/' table)" >windows
check "with a byte-order mark and CR LF" prints "$expected" cflructl check windows -o csv
iconv -t UTF-16 table >wide
check "UTF-16 is refused" exits 1 'wide:1: .*UTF-16' cflructl check wide
check "a missing file" exits 3 'nothing: No such file' cflructl check nothing

echo 'a /dev/x 1M journal,mode=delayed,max_age=2m' >delayed
check "a line can ask for a journal" exits 0 'journal=on mode=delayed' cflructl check delayed
check "delayed mode is pointed out" exits 0 'a: .* lose the last 120 seconds' cflructl check delayed
refused "a journal's sector" "Invalid journal '2097152': expected on, off" \
	'a /dev/x 1M journal=2097152'
refused "too small a journal" "Invalid journal '4K'" 'a /dev/x 1M journal=4K'

check "an absent device is pointed out" exits 0 'usb: .*usb-x is not there' cflructl check table

printf '%s\n' 'a /dev/x 40%' 'b /dev/y 40%' 'c /dev/z 40% noauto' >large
check "caches that fit together" cflructl check large
sed -i 's/ noauto//' large
check "caches that exceed the RAM" exits 1 'large: the caches total .* at most' cflructl check large
check "start warns of them too" exits 3 'not all of them will start' cflructl start -n -f large
printf '%s\n' 'a /dev/x 9223372036854775808' 'b /dev/y 9223372036854775808' >huge
check "their sum does not wrap" exits 1 'the caches total' cflructl check huge

refused "too few fields" 'Too few fields' 'a /dev/x'
refused "too many fields" "Unexpected field 'window=5'" 'a /dev/x 1M policy=lru, window=5'
refused "an open quote" 'A quote is not closed' 'a LABEL="x 1M'
refused "a bad name" "Invalid name 'a/b'" 'a/b /dev/x 1M'
refused "a bad device" "Invalid device 'sda1'" 'a sda1 1M'
refused "an empty tag" "Invalid device 'UUID='" 'a UUID= 1M'
refused "a link that will move" ".*write UUID=" 'a /dev/disk/by-uuid/1 1M'
refused "a label in a code page" ".*not in UTF-8" $'a LABEL=Caf\xe9 1M'
refused "a bad size" "Invalid size 'none'" 'a /dev/x none'
refused "a name twice" "The name 'data' is on line 2" 'data /dev/x 1M'
refused "a device twice" "The device .* is on line 4" 'a PARTUUID=c0ffee00-02 1M'
refused "a long line" 'The line is longer' "$(printf '%2000s' x)"
refused "a bad option" "Unknown key 'polcy'" 'a /dev/x 1M polcy=lru'
check "start names the line too" exits 1 '^cflructl: bad:7: ' cflructl start a -f bad
check "start of an unknown name" exits 3 "no cache called 'b'" cflructl start b -f bad

check "udev: a UUID in any case" exits 0 '^CFLRU_START=data$' udev table ID_FS_UUID_ENC=0b1c-2d3e
check "udev: a PARTUUID" exits 0 '^CFLRU_START=logs$' udev table ID_PART_ENTRY_UUID=c0ffee00-02
check "udev: a link" exits 0 '^CFLRU_START=usb$' udev table DEVLINKS='/dev/a /dev/disk/by-id/usb-x'
check "udev: noauto is hidden, but not started" prints CFLRU_BACKING=1 \
	udev table 'ID_FS_LABEL_ENC=My\x20#1\x20Card'
check "udev: a bad line still hides its device" exits 0 CFLRU_BACKING=1 udev bad DEVNAME=/dev/x
check "udev: other devices are left alone" exits 3 '^$' \
	udev table DEVNAME=/dev/x DEVLINKS=/dev/disk/by-id/usb-x-part1
links='/dev/disk/by-uuid/1 /dev/disk/by-id/usb-x /dev/disk/by-label/a /dev/disk/by-partuuid/1'
check "udev: only the file system's links go" prints 'disk/by-id/usb-x disk/by-partuuid/1' \
	env DEVLINKS="$links" "$CFLRUCTL" udev --file table --links

finish
