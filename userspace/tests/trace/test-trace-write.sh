#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# "trace convert" and "trace gen".
# Functions are called through check.
# shellcheck disable=SC2317

# shellcheck source=lib-trace.sh
. "$(dirname "$0")/lib-trace.sh"

cat >all <<END
8,0 0 1 0.0 1 Q W 8 + 16 [a]
8,0 0 2 1.0 1 Q WF 1 + 1 [a]
8,0 0 3 2.0 1 Q FWS [a]
8,0 0 4 3.0 1 Q D 8 + 8 [a]
8,16 0 5 4.0 1 Q R 0 + 8 [a]
END

# converts FORMAT REQUESTS LOSS...: "all" comes back as REQUESTS, with a word on each LOSS alone.
converts() {
	cflructl trace convert all out --to "$1" 2>losses &&
		reads_as "${1%3}" "$2" out &&
		prints "${*:3}" xargs < <(sed -n 's/.* has no \([a-zA-Z]*\):.*/\1/p' losses)
}
table='8,0 0 W 8+16|8,0 1 W 1+1|8,16 4 R 0+8'
pages='0 0 W 8+8|0 0 W 16+8|0 0 W 0+8|1 0 R 0+8'
for format in spc alibaba disksim; do
	check "to $format" converts $format "$table" flushes discards FUA
done
check "to msr" converts msr '0 0 W 8+16|0 1 W 1+1|1 4 R 0+8' flushes discards FUA
check "to mode-page" converts mode-page "$pages" flushes discards FUA times
check "to page-csv" converts page-csv "$pages" flushes discards FUA times
check "to page-list" converts page-list "${pages//W/R}" writes flushes discards FUA times
check "to cloudphysics" converts cloudphysics \
	'0 0 W 8+16|0 1 W 1+1|0 2 FWS|0 4 R 131072+8' discards FUA
check "to blkparse" converts blkparse '8,0 0 W 8+16|8,0 1 WF 1+1|8,0 2 FWS|8,0 3 D 8+8|8,16 4 R 0+8'
check "to fio" converts fio '0 0 W 8+16|0 0 W 1+1|0 0 FWS|0 0 D 8+8|0 0 R 131072+8' FUA times
check "to fio3" converts fio3 '0 0 W 8+16|0 1 W 1+1|0 2 FWS|0 3 D 8+8|0 4 R 131072+8' FUA
check "a pipe's devices are not mixed up" exits 1 'not a pipe' \
	cflructl trace convert - --to fio <all

printf 'fio version 2 iolog\nf write 4095 2\nf trim 4095 8192\nf trim 1 4096\n' >odd
check "--whole-blocks widens writes and narrows discards" \
	prints '0 0 W 0+8|0 0 W 8+8|0 0 D 8+8' requests odd --whole-blocks

# Whether the trim is issued depends on the version of fio.
replays() {
	truncate -s 65M disk &&
		cflructl trace convert all log --to "$1" --target disk &&
		exits 0 'issued rwts: total=1,2,[01],1 ' \
			fio --name=replay --read_iolog=log --replay_no_stall=1 --ioengine=null
}
check "a word on trims" exits 0 'the log has trims' cflructl trace convert all --to fio
for format in fio fio3; do
	if command -v fio >/dev/null; then
		check "fio replays $format" replays $format
	else
		skip "fio replays $format" "no fio"
	fi
done

# leaves_alone STATUS PATTERN COMMAND...: fails, and "kept" holds the old file and no other.
leaves_alone() {
	exits "$@" && prints old ls -A kept && prints 1,1 cat kept/old
}
with_little_room() (
	trap '' XFSZ
	ulimit -f 1
	"$@"
)
interrupted() {
	mkfifo pipe
	"$CFLRUCTL" trace convert pipe kept/old --to spc &
	exec 3>pipe
	seq 200000 >&3
	until compgen -G 'kept/old.*'; do sleep 0.05; done
	kill $!
	wait $!
}
mkdir kept
echo 1,1 >kept/old
{ seq 100000 && echo x; } >bad
check "a bad line leaves the old output" leaves_alone 1 bad:100001: \
	cflructl trace convert bad kept/old --to spc
check "and makes no new one" leaves_alone 1 bad:100001: cflructl trace convert bad kept/new --to spc
check "nor does a full disk" leaves_alone 1 'cannot write kept/old: File too large' \
	with_little_room cflructl trace gen zipf kept/old
check "nor does a signal" leaves_alone 143 '' interrupted
check "the input is not the output" leaves_alone 2 'the trace itself' \
	cflructl trace convert kept/old kept/../kept/old --to spc
check "a write error at the end" exits 1 'No space left' \
	cflructl trace convert all /dev/full --to spc
check "no false name" leaves_alone 2 'not be compressed' cflructl trace gen wl01 kept/new.gz
chmod 640 kept/old
ln -s kept/old link
cflructl trace gen wl01 link
check "a link and a mode survive" prints '640 50000' echo \
	"$(stat -c %a kept/old) $(wc -l <kept/old)"

# The patterns again, from their definitions.
# shellcheck disable=SC2016
patterns='function put(page) { if (n++ < 50000) print page }
function run(times, from, to,  p) { while (times--) for (p = from; p <= to; p++) put(p) }
function window(w, s, m,  i) { for (i = 0; i < 50000; i++) put((int(i / w) * s + i % w) % m + 1) }
function a(  k) { run(8, 1, 10); for (k = 0; k < 20; k++) put(11 + 30 * k) }
BEGIN {
	if (wl == 1) { for (i = 0; i < 240; i++) { run(8, 1, 18); run(2, 19, 50) }
		       run(999, 1, 18) }
	if (wl == 2) { for (i = 0; i < 192; i++) { run(7, 1, 20); run(3, 21, 60) }
		       run(999, 1, 20) }
	if (wl == 3) { for (i = 0; i < 61; i++) { run(360, 1, 2); run(2, 3, 50) }
		       run(999, 1, 2) }
	if (wl == 4) window(32, 1, 500)
	if (wl == 5) window(40, 1, 600)
	if (wl == 6) window(32, 4, 500)
	if (wl == 7) { run(750, 1, 20); run(1, 1, 20000); run(750, 1, 20) }
	if (wl == 8) { run(1, 1, 15000); run(50, 1, 20); run(1, 15001, 30000)
		       run(400, 1, 20); run(1, 30001, 41000) }
	if (wl == 9) { for (i = 0; i < 378; i++) { a(); run(1, 1 + 7 * i % 468, 32 + 7 * i % 468) }
		       a(); a() }
}'
for wl in {1..9}; do
	check "wl0$wl" cmp <(awk -v wl="$wl" "$patterns" | sed 's/^/0,/') \
		<(cflructl trace gen "wl0$wl")
done

# drawn WORKLOAD LENGTH WRITES SKEW: the shares of writes and of the first pages are within 1%.
drawn() {
	cflructl trace gen "$1" | awk -F, -v size="$2" -v share="$3" -v skew="$4" '
		function near(a, b) { print a, b; return a - b < 0.01 && b - a < 0.01 }
		{ writes += $1; low += $2 < 5000; if ($2 > top) top = $2 }
		END {
			for (i = 1; i <= 50000; i++)
				{ all += i ^ -skew; if (i == 5000) first = all }
			exit !(NR == size && top > 49900 && top < 50000 &&
			       near(writes / NR, share) && near(low / NR, first / all))
		}'
}
check random drawn random 100000 0.5 0
check read-most drawn read-most 100000 0.1 0
check write-most drawn write-most 100000 0.9 0
check zipf drawn zipf 500000 0.5 0.86
check "a seed repeats" cmp <(cflructl trace gen random --seed 7) \
	<(cflructl trace gen random --seed 7)
check "another differs" exits 1 differ cmp <(cflructl trace gen random --seed 7) \
	<(cflructl trace gen random)
echo 5 >wl01
check "a file comes before a workload" prints 1 figures requests wl01
check "but not for gen" prints 50000 wc -l < <(cflructl trace gen wl01)
check "an unknown workload" exits 2 "no workload 'wl10'" cflructl trace gen wl10

finish
