#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The guest's half of root-test.sh.  systemd runs it once in each boot.  The kernel's command
# line has test.stage, test.rows (how many the ledger must have) and test.seconds (of load).
set -u -o pipefail
exec 2>&1

# shellcheck source=qemu/lib/check.sh
. /root/check.sh

CARD=/dev/mmcblk0p2
CONFIG=/etc/cflru-root.conf
LEDGER=/srv/ledger.db

parameter()
{
	sed -n "s/.* test\.$1=\([^ ]*\).*/\1/p" /proc/cmdline
}

# status_is CONDITION: for jq.
status_is()
{
	cflructl root status --output json | tee /dev/stderr | jq -e ".[0] | $1"
}

cache_has()
{
	dmsetup status root | tee /dev/stderr | grep -q " $1 "
}

mounted_from()
{
	findmnt / && [[ $(findmnt -no SOURCE /) -ef $1 && $(findmnt -no OPTIONS /) == rw,noatime* ]]
}

# superblock FIELD
superblock()
{
	dumpe2fs -h "$(findmnt -no SOURCE /)" 2>/dev/null | sed -n "s/^$1: *//p"
}

# spare_bytes: of the partition, beyond the file system.
spare_bytes()
{
	echo $(($(blockdev --getsize64 "$CARD") - 4096 * $(superblock 'Block count')))
}

initramfs_has_tool()
{
	lsinitramfs "/boot/initrd.img-$(uname -r)" >/run/listing &&
		grep -c sbin/cflructl /run/listing
}

databases_are_whole()
{
	local rows

	prints ok sqlite3 "$LEDGER" 'PRAGMA integrity_check' || return
	if [[ -e /srv/board/recorder.db ]]; then
		prints ok sqlite3 /srv/board/recorder.db 'PRAGMA integrity_check' || return
	fi
	rows=$(sqlite3 "$LEDGER" 'SELECT count(*) FROM ledger')
	echo "The ledger has $rows rows, and must have $(parameter rows)."
	((rows >= $(parameter rows)))
}

# verify DEVICE [CONDITION]: how each boot after the first begins.
verify()
{
	check "$STAGE: root is mounted from $1" mounted_from "$1"
	check "$STAGE: no unit has failed" prints '' systemctl --failed --no-legend
	check "$STAGE: the databases are whole" databases_are_whole
	if (($# > 1)); then
		check "$STAGE: status has $2" status_is "$2"
	fi
}

# Commits a row a second, and tells the host of each.
keep_ledger()
{
	while sleep 1; do
		echo "INSERT INTO ledger VALUES (randomblob(100));"
		echo "SELECT '# committed ' || count(*) FROM ledger;"
	done | sqlite3 -bail -cmd 'PRAGMA synchronous = FULL' "$LEDGER"
}

await_cut()
{
	echo "# end of $STAGE"
	sleep infinity
}

load_until_cut()
{
	keep_ledger &
	/in/root-load.sh 86400 &
	sleep "$(parameter seconds)"
	check "$STAGE: the load is running" kill -0 $!
	await_cut
}

# Leaves a file in the last 32 MiB, so that the shrink has something to move.
fill_the_end()
{
	local extent

	fallocate -l 100G /filler 2>/dev/null
	extent=$(filefrag -v /filler | tr -d '.:' | awk '$1 ~ /^[0-9]+$/ && $6 > 1024' |
		sort -n -k 5 | tail -n 1 | awk '{ print $3 - 1023 }')
	fallocate --punch-hole -o $((extent * 4096)) -l 4M /filler &&
		sync && head -c 3M /dev/urandom >/srv/last && sync && rm /filler &&
		sha256sum /srv/last >/srv/sums &&
		filefrag -v /srv/last | tee /dev/stderr | tr -d '.:' |
		awk -v end="$(superblock 'Block count')" \
			'$1 ~ /^[0-9]+$/ && $5 > end - 8192 { n++ } END { exit !n }'
}

# refuses PATTERN SETUP: after the command SETUP, in a mount namespace of its own.
refuses()
{
	exits 1 "$1" unshare --mount sh -c "$2 && cflructl root enable --yes"
}

check_refusals()
{
	mkdir /boot/grub
	check "a loader that reads root is refused" \
		refuses 'GRUB reads /boot/grub' 'touch /boot/grub/grub.cfg'
	rm -r /boot/grub
	check "so is a kernel that lies only on root" \
		refuses 'seems to read the kernel' 'umount /boot/firmware'
	check "a boot without an initramfs" refuses auto_initramfs 'mount -t tmpfs none /run'
	check "a kernel without one" refuses 'lacks its /boot/initrd.img-9' 'touch /boot/vmlinuz-9'
	rm /boot/vmlinuz-9
	check "a read-only boot partition" \
		refuses 'firmware: Read-only' 'mount -o remount,bind,ro /boot/firmware'
	check "root in cflrutab" refuses 'cflrutab:1' "echo data $CARD 4M >/etc/cflrutab"
	rm /etc/cflrutab
	check "a full file system" refuses 'free, and this needs 160M' \
		"fallocate -l $(($(stat -f -c %f /) * 4 - 100000))K /filler"
	rm /filler
	check "a cache that leaves too little RAM" \
		exits 1 'at most' cflructl root enable --size 50% --yes
	check "no module" exits 3 'not built for' unshare --mount \
		sh -c 'mount -t tmpfs none /lib/modules && cflructl root enable --yes'
	check "no answer" exits 2 'give --yes' cflructl root enable </dev/null
	check "the answer no" exits 1 'nothing was changed' cflructl root enable <<<$'y\nn'
	check "a dry run tells of the shrink" exits 0 'shrinks it by 32M' cflructl root enable -n

	echo 'exit 1' >/etc/initramfs-tools/conf.d/broken
	check "an initramfs that cannot be built" refuses 'update-initramfs has failed' true
	rm /etc/initramfs-tools/conf.d/broken
	check "none of that has enabled it" status_is '.state == "off"'
}

stage_enable()
{
	check "the tools package installs" dpkg -i /root/cflructl_*.deb
	check "a file lies at the card's end" fill_the_end
	sqlite3 "$LEDGER" 'PRAGMA journal_mode = WAL; CREATE TABLE ledger(data)' >/dev/null
	sha256sum /etc/fstab >>/srv/sums
	check_refusals
	check "enable offers to cut ext4's journal" \
		exits 0 "Cut ext4's journal" cflructl root enable <<<$'\ny'
	check "it is pending" status_is '.state == "pending"'
}

stage_board()
{
	verify /dev/mapper/root '.state == "protected" and .max_loss_seconds == 0'
	check "the file system has shrunk" prints $((32 << 20)) spare_bytes
	check "the file from its end, and fstab, are as they were" sha256sum -c /srv/sums
	check "ext4's journal is cut" prints 16M superblock 'Total journal size'
	check "the UUID leads to the cache" \
		test "/dev/disk/by-uuid/$(superblock 'Filesystem UUID')" -ef /dev/mapper/root
	check "the board load runs" /in/root-load.sh "$(parameter seconds)"
	check "the card has got less than programs wrote" \
		status_is '.card_bytes > 0 and .card_gb_per_day < .program_gb_per_day'
	check "anyone may see that" exits 0 'Every flush is kept' \
		setpriv --reuid=65534 cflructl root status
	cflructl root status | sed 's/^/# /'
}

stage_cut_kept()
{
	verify /dev/mapper/root '.state == "protected" and .max_loss_seconds == 0'
	load_until_cut
}

stage_delay()
{
	verify /dev/mapper/root
	check "--max-loss says what can be lost" \
		exits 0 'lose the last 60 seconds' cflructl root enable --max-loss 1m --yes
	echo "# end of $STAGE"
	systemctl poweroff
	sleep infinity
}

stage_cut_delayed()
{
	verify /dev/mapper/root '.state == "protected" and .max_loss_seconds == 60'
	load_until_cut
}

# The power goes the moment that dpkg is done, and the next boot is the new kernel's.
stage_new_kernel()
{
	verify /dev/mapper/root
	check "a kernel without the module installs, with a warning" \
		exits 0 'will boot without the cache' dpkg -i /root/new-kernel.deb
	check "every flush was kept meanwhile" grep ' mode writeback ' /run/status-in-dpkg
	check "root was unsealed while the initramfs was copied" \
		grep ' journal resting ' /run/status-in-copy
	check "the mode is delayed again" cache_has 'mode delayed'
	await_cut
}

stage_no_module()
{
	verify "$CARD" '.state == "bare" and (.reason | contains("no dm-cflru module"))'
	check "dpkg has lost nothing" exits 0 '^Status: install ok installed' dpkg -s new-kernel
	check "the kernel is removed" dpkg --purge new-kernel
	rm /boot/initrd.img-6.12*
}

# The ledger's last row is only in RAM as the kernel is told to reboot.
stage_forced_reboot()
{
	verify /dev/mapper/root
	sqlite3 -cmd 'PRAGMA synchronous = FULL' "$LEDGER" "INSERT INTO ledger VALUES (0);
		SELECT '# committed ' || count(*) FROM ledger"
	check "a write is not committed" exits 1 . cache_has 'uncommitted 0'
	echo "# end of $STAGE"
	stty sane <&1 # waits for the output to be sent
	reboot -f
}

stage_turned_off()
{
	verify "$CARD" '.state == "bare" and (.reason | contains("cflru.root=off"))'
}

stage_rescued()
{
	check "$STAGE: root is on its cache" mounted_from /dev/mapper/root
	touch /usr/bin/dracut
	check "another builder of the initramfs is noticed" \
		exits 0 "turning root's journal off" dpkg --configure --pending
	check "and the journal is off" status_is '.state == "bare"'
}

grow_partition()
{
	sfdisk -q --no-reread --no-tell-kernel -N 2 /dev/mmcblk0 <<<,+ && partx -u /dev/mmcblk0
}

# The host has added a GiB to the partition, and left another beyond it.
stage_grown()
{
	verify /dev/mapper/root '.state == "protected"'
	check "the file system grows" resize2fs /dev/mapper/root
	check "up to the journal, at the new end" prints $((32 << 20)) spare_bytes
	check "the partition grows while in use" grow_partition
	check "the cache follows" cflructl resize root
	check "the file system grows again" resize2fs /dev/mapper/root
	check "up to the journal, which has moved" prints $((32 << 20)) spare_bytes
	check "and is in use" status_is '.state == "protected" and .max_loss_seconds == 60'
	load_until_cut
}

stage_disable()
{
	verify /dev/mapper/root '.state == "protected"'
	check "the initramfs can recover root" prints 1 initramfs_has_tool
	check "disable succeeds" cflructl root disable
	check "the journal is off" cache_has 'journal none'
	check "the initramfs has lost the tool" exits 1 '^0' initramfs_has_tool
	check "the file system has its room back" prints 0 spare_bytes
	check "the settings are gone" test ! -e "$CONFIG"
	load_until_cut
}

stage_enable_again()
{
	verify "$CARD" '.state == "off"'
	check "it is enabled again" cflructl root enable --yes --size 32M
}

stage_after_cut_shrink()
{
	verify "$(findmnt -no SOURCE /)"
}

stage_remove()
{
	verify /dev/mapper/root '.state == "protected" and .cache_bytes == 33554432'
	check "the packages are removed" apt-get -y remove cflructl dm-cflru-dkms
	check "the journal is off" cache_has 'journal none'
	check "the initramfs has lost the tool" exits 1 '^0' initramfs_has_tool
	load_until_cut
}

stage_removed()
{
	verify "$CARD"
	check "the file system fills the partition" prints 0 spare_bytes
	check "what is left of the packages does not hinder dpkg" \
		dpkg --purge cflructl dm-cflru-dkms
}

stage_stale_initramfs()
{
	verify /dev/mapper/root
	check "it has turned the journal off" cache_has 'journal none'
	load_until_cut
}

STAGE=$(parameter stage)
"stage_$STAGE"
echo "# end of $STAGE"
