#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The journal's commands, on image files: recovery's rules, and every refusal.
# shellcheck source=userspace/tests/journal/lib-journal.sh
. "$(dirname "$0")/lib-journal.sh"

# replays SECTORS STEP...: block 1000 is so after recovery.
replays() {
	seal head "${@:2}" && cflructl journal recover image && prints "$1" sectors 1000
}

recovers_a_file() {
	seal from=later commit && prints sealed field state image && recovers_to later &&
		e2fsck -fn image && spares image exits 0 '^Nothing' cflructl journal recover image
}

keeps_the_other_sectors() {
	seal head 1000=a commit 1000=b/0x06 commit && poke image '1000 * 4096' h &&
		cflructl journal recover image && prints hbb..... sectors 1000
}

survives_a_cut_while_sealing() {
	local writes states=

	for writes in 1 2 3 4; do
		seal "cut=$writes" from=later commit && states+=" $writes:$(field state image)" &&
			recovers_to clean || return
	done
	prints ' 1:clean 2:changing 3:changing 4:sealed' echo "$states"
}

# traced OPTION...: recovers "image". LeakSanitizer does not work under ptrace.
traced() {
	ASAN_OPTIONS=detect_leaks=0 strace -o calls -s 0 -e trace=pwrite64,fdatasync "$@" \
		"$CFLRUCTL" journal recover image
}

survives_a_cut_while_recovering() {
	local writes=1

	while seal from=later commit && ! traced -e "inject=pwrite64:error=EIO:when=$writes+"; do
		((writes++ < 30)) && recovers_to later || return
	done
	((writes > 6)) && same_home image later
}

writes_once_in_order() {
	seal head 1100=a {1000..1069}=a commit 1001=b 1100=c 900=d commit && traced &&
		prints '900+1 1000+64 1064+6 1100+1 flush' first_calls 5
}

first_calls() {
	awk -F '[,)] *' '{ print /^pwrite/ ? $4 / 4096 "+" $3 / 4096 : "flush" }' calls |
		head -n "$1" | xargs
}

check "a file comes back, and a second recovery does nothing" recovers_a_file
check "the newest entry counts" replays bbbbbbbb 1000=a commit 1000=b commit
check "an unfinished commit does not" replays aaaaaaaa 1000=a commit 1000=b
check "an entry replaces earlier ones wholly" keeps_the_other_sectors
check "a revoke cancels earlier commits" replays ........ 1000=a commit 1000=a/0 commit
check "but not its own" replays bbbbbbbb 1000=a commit 1000=b 1000=b/0 commit
check "the older half is live" replays aaaaaaaa 1000=a commit lap head commit
check "until it is released" replays ........ 1000=a commit lap head commit release
check "the third lap is the newest" \
	replays cccccccc 1000=a commit lap head 1000=b release lap head 1000=c commit
check "a failed commit in the older half is left out" \
	replays aaaaaaaa 1000=a commit 1000=b commit fail lap head commit
check "also the very first" replays ........ 1000=a commit fail lap head commit
check "a frame may begin with an empty commit" \
	replays cccccccc commit 1000=b commit fail commit 1000=c commit
check "a cut at each write of sealing" survives_a_cut_while_sealing
check "a cut at each write of recovery" survives_a_cut_while_recovering
check "blocks are written once, ascending and merged" writes_once_in_order

# Each of these commits takes one block.
seal head 1000=a commit 1000=b commit 1000=c commit && spoil $((HALF0 + 2))
check "a torn last commit is only a cut" exits 0 'from 2 commits' cflructl journal recover image
seal head 1000=a commit 1000=b commit 1000=c commit && spoil $((HALF0 + 1))
check "an earlier one is damage" refuses 1 'commit 2 cannot be read.*--force' recover
check "which info reports" refuses 1 'commit 2 cannot be read' info
check "--force goes on" exits 0 'run fsck' cflructl journal recover image --force
check "with the commits before it" prints aaaaaaaa sectors 1000
seal head commit 1000=a commit lap head commit && spoil $((HALF0 + 1))
check "a gap at the end of the older half" refuses 1 'commit 2 cannot be read' recover
spoil "$HALF0"
check "or at its start" refuses 1 'commits before 3' recover
seal head commit lap head commit 1000=a commit && spoil "$HALF1"
check "or at the start of the newer" refuses 1 'commit 2 cannot be read' recover
seal head commit 1000=a commit fail lap head 1000=b commit 1000=c commit && spoil "$HALF1"
check "even if a failed commit could pass for it" refuses 1 'commit 2 cannot be read' recover
seal head 1000=a commit 1000=b "$START=x" commit
check "an entry in the journal's place" refuses 1 'beyond the file system' recover
check "--force takes no part of that commit" \
	eval 'cflructl journal recover image --force && prints aaaaaaaa sectors 1000'
seal head commit 3=x/0 commit
check "a revoke of the head" refuses 1 'less than a whole block' recover
seal 1000=a commit
check "a lap without the head" refuses 1 'without the whole head' recover
# shellcheck disable=SC2046 # a word for each entry
seal head $(yes 1000=a | head -n 3952) commit
check "a lap that expands too far" refuses 1 'more than a half can hold' recover

seal from=later commit && spoil "$START"
check "a damaged header" refuses 1 'header is damaged' recover
check "--force replays under an intact seal" recovers_to later --force
seal from=later commit && poke image "$START * 4096 + 8" '\x02'
for verb in info 'recover --force' 'remove --force' format; do
	# shellcheck disable=SC2086 # a verb and its option
	check "$verb refuses an unknown version" refuses 1 'has version 2' $verb
done
seal cut=4 head && poke image "($START + 1) * 4096 + 600" X
check "the kept sectors are damaged" refuses 1 'lost the sectors' recover --force
seal from=later commit && truncate -s -4K image
check "an image that was cut short" refuses 1 'cut short' recover --force

seal from=later commit && mkfs.ext4 -qF -b 4096 -E nodiscard image "$START" 2>/dev/null
check "mkfs under the seal" refuses 1 'changed under its seal' recover --force
check "info calls that a conflict" refuses 1 ' conflict ' info
check "format keeps off" refuses 1 'remove --force' format --size 1M
cp image remade
check "remove --force spares the new file system" \
	eval 'cflructl journal remove image --force && same_home image remade'
seal from=later commit && wipefs -qa image && cp image wiped
check "wipefs under the seal" refuses 1 'changed under its seal' recover
check "remove --force does not bring the superblock back" \
	eval 'cflructl journal remove image --force && ! blkid -p image && ! grep -q CFLRSEAL image'

seal from=later commit
check "format refuses a sealed image" refuses 6 'is sealed' format --size 1M
check "so does remove" refuses 6 'force gives up every write' remove
check "remove --force puts the superblock back" \
	eval 'cflructl journal remove image --force && same_home image clean'
check "and there is no journal then" refuses 3 'has no journal' info
check "so nothing to recover" refuses 0 '^Nothing' recover

seal from=later commit
check "--output leaves the source" refuses 0 'result is in copy' recover --output copy
check "and recovers the copy" same_home copy later
check "which is private" prints 600 stat -c %a copy
check "with --force, a read error does not stop it" env ASAN_OPTIONS=detect_leaks=0 \
	strace -o calls -P image -e inject=pread64:error=EIO:when=1..2 \
	"$CFLRUCTL" journal recover image --output salvaged --force
check "and that copy is recovered too" same_home salvaged later
check "--output replaces no file" refuses 1 'exists already' recover --output image
check "--output json is a mistake" refuses 2 'names an image' recover --output json
check "udev is told of a seal" prints CFLRU_SEALED=1 env DEVNAME=image "$CFLRUCTL" udev --sealed
check "and of none" exits 3 '^$' env DEVNAME=copy "$CFLRUCTL" udev --sealed
cp image clone
check "a clone recovers apart from its original" spares clone recovers_to later
check "and the other way round" eval 'mv clone image && recovers_to later'

# The old records stay in the image, and the new sealing has fewer.
formats_over_an_old_journal() {
	seal head commit 1000=a commit 1000=b commit && cflructl journal remove image --force &&
		cflructl journal format image --size 1M && ./seal-image image head commit &&
		recovers_to clean
}

check "format over an old journal" formats_over_an_old_journal
seal from=later commit && truncate -s 12M image
check "a sealed image that has grown is not formatted" refuses 6 'is sealed' format --size 1M
check "it is recovered" eval 'cflructl journal recover image && same_home image later'
check "and gets a journal at its new end" exits 0 'at sector 22528 ' \
	cflructl journal format image --size 1M
cp clean image && resize2fs image &>/dev/null
check "a file system that has grown over the journal" refuses 0 ' overgrown ' info
check "is not written to by remove" refuses 0 "taken the journal's place" remove

# put_card: "card" has a blank first partition at 1 MiB, and "image" as its second at sector 4159.
put_card() {
	rm -f card && dd if=image of=card bs=512 seek=4159 conv=sparse status=none &&
		truncate -s $((4159 * 512 + 8 * 1048576)) card &&
		poke card 446 '\0\0\0\0\x83\0\0\0\0\x08\0\0\0\x08\0\0' &&
		poke card 462 '\0\0\0\0\x83\0\0\0\x3f\x10\0\0\0\x40\0\0' && poke card 510 '\x55\xaa'
}

seal from=later commit && put_card && mv card image
check "a card's journal is found in its partition" prints 2 field partition image
check "its start counts from there" prints $((START * 8)) field start_sector image
check "a partition that is not there" refuses 3 'no partition 3' recover --partition 3
check "a partition without a journal" refuses 3 'partition 1 of image has no' info --partition 1
check "--output copies the whole card" refuses 0 'Recovered partition 2' recover --output rescued
check "a partition is recovered in place" cflructl journal recover image
check "to what was committed" cmp -i $((4159 * 512)):0 -n $((START * 4096)) image later
check "to the same bytes" cmp image rescued
check "format needs the partition's number" refuses 1 'partition table' format --size 1M
check "no partition of an image is shrunk" refuses 1 losetup format -p 2 --size 2M --shrink
check "a partition is formatted" \
	eval 'cflructl journal remove image && cflructl journal format image -p 2 -s 1M'

cp later image
check "a file system in the way" refuses 1 'reaches 1M into.*--shrink' format --size 2M
check "--shrink makes room" exits 0 'at sector 12288 ' cflructl journal format image -s 2M --shrink
check "and keeps the files" eval 'e2fsck -fn image && debugfs -R "cat text" image | cmp - text'
check "and the image's size" prints 8388608 stat -c %s image
check "a file system that cannot shrink so far" exits 1 'resize2fs has failed' \
	cflructl journal format image --size 7800K --shrink

rm image && truncate -s 96M image && mkfs.ext4 -q -b 4096 -J size=32 image
check "--cut-ext4-journal" cflructl journal format image --size 1M --shrink --cut-ext4-journal
check "leaves 16 MiB" exits 0 'journal size: +16M' dumpe2fs -h image

# holding COMMAND...: "image" is what that makes of a blank file.
holding() {
	rm image && truncate -s 8M image && "$@" &>/dev/null
}

holding mkswap image
check "swap gets no journal" refuses 1 'holds swap' format --size 1M
holding mkfs.ext4 -O journal_dev -b 4096 image 1024
check "nor an ext4's external journal" refuses 1 'holds jbd' format --size 1M
holding mkfs.ext4 image 6M && debugfs -w -R 'ssv journal_inum 0' image &>/dev/null
check "nor an ext4 that has one" refuses 1 'external journal' format --size 1M
holding true
check "too small a journal" refuses 2 'from 1M to 1G' format --size 1020K
check "too large a one" refuses 2 'from 1M to 1G' format --size 1025M
check "one larger than the image" refuses 1 'too little' format
check "a bad window" refuses 2 'expected 128K' format --window 3M
check "a blank image has no ext4 to cut" refuses 1 'no ext4' format -s 1M --cut-ext4-journal
truncate -s +1000 image
check "the journal takes whole blocks" exits 0 "at sector $((START * 8)) " \
	cflructl journal format image --size 1M --window 128K
check "and has its window" prints 131072 field window_bytes image
finish
