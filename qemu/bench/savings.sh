#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What frugal and its rivals save, in the simulator, on each trace in the
# directory TRACES, or else on the built-in synthetic workloads: see
# Documentation/saving-flash.md.
#
#   RIVALS=lru,arc,...  the policies beside frugal

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../lib/common.sh"

CFLRUCTL=$ROOT/userspace/cflructl
POLICIES=frugal,${RIVALS:-arc,2q,watt,cflru,dch-cflru,lru}
CLUSTERED=${POLICIES//,/:cluster=auto,}:cluster=auto

# Sets traces.  Files that are no trace, such as a README, are named and left out.
find_traces()
{
	local file

	traces=(zipf random read-most write-most)
	[[ -n ${TRACES-} ]] || return 0
	traces=()
	for file in "$TRACES"/*; do
		[[ -f $file ]] || continue
		if "$CFLRUCTL" trace info "$file" >/dev/null 2>"$SCRATCH/why"; then
			traces+=("$file")
		else
			say "left out: $(tail -n 1 "$SCRATCH/why")"
		fi
	done
	((${#traces[@]})) || die "there is no trace in $TRACES"
}

# measure KIND COLUMN TRACE OPTION...: prints "KIND CASE POLICY VALUE" for each
# row.  Columns count from the right, past any comma in the trace's name.
measure()
{
	"$CFLRUCTL" sim "${@:3}" --output csv 2>"$SCRATCH/why" >"$SCRATCH/csv" ||
		die "$(cat "$SCRATCH/why")"
	NAME=${3##*/} awk -F , -v OFS='\t' -v kind="$1" -v column="$2" '
	function field(name) { return $(NF - from_right[name]) }
	NR == 1 { for (i = 1; i <= NF; i++) from_right[$i] = NF - i; next }
	{ print kind, ENVIRON["NAME"] " " field("cache_blocks"), field("policy"), field(column) }
	' "$SCRATCH/csv"
}

# A case in which lru costs nothing, such as programs without writes, has no ratio.
# The targets are set for real traces.
report()
{
	awk -F '\t' -v list="$POLICIES" -v targets="${TRACES:+1}" '
	function ratio(kind, c, policy) {
		return value[kind, c, policy (kind == "cost" ? "" : ":cluster=auto")] / \
		       value[kind, c, "lru"]
	}
	function figure(how, kind, policy,    i, r, saved, gap, logs, worst) {
		for (i = 1; i <= count[kind]; i++) {
			r = ratio(kind, cases[kind, i], policy)
			saved += 1 - r
			gap += 1 - ratio(kind, cases[kind, i], "floor")
			logs += log(r)
			if (r > worst)
				worst = r
		}
		if (how == "gap")
			return gap ? 100 * saved / gap : 100
		return how == "worst" ? worst : exp(logs / count[kind])
	}
	function row(title, how, kind, sign, goal,    p, x, met) {
		if (!count[kind])
			return
		printf "%-36s", title
		for (p = 1; p <= nr_policies; p++)
			printf how == "gap" ? " %8.1f%%" : " %9.3f", figure(how, kind, policies[p])
		x = figure(how, kind, "frugal")
		met = sign == ">=" ? x >= goal : sign == "<" ? x < goal : x <= goal
		missed += targets && sign && !met
		print targets && sign ? "  " sign " " goal (met ? " met" : " MISSED") : ""
	}
	function header(title, last,    p) {
		printf "%-36s", title
		for (p = 1; p <= nr_policies; p++)
			printf " %9s", policies[p]
		print last
	}
	function details(title, kind,    i, p) {
		header(title)
		for (i = 1; i <= count[kind]; i++) {
			printf "%-36s", cases[kind, i]
			for (p = 1; p <= nr_policies; p++)
				printf " %9.3f", ratio(kind, cases[kind, i], policies[p])
			print ""
		}
		print ""
	}
	$3 == "lru" && $4 > 0 && !(($1, $2, $3) in value) { cases[$1, ++count[$1]] = $2 }
	{ value[$1, $2, $3] = $4 }
	END {
		nr_policies = split(list, policies, ",")
		details("cost / lru; trace, blocks", "cost")
		details("sd programs, cluster=auto / lru", "sd")
		details("emmc programs, cluster=auto / lru", "emmc")
		header("", targets ? "  target for frugal" : "")
		row("gap closed to the floor, " count["cost"] " cases", "gap", "cost", ">=", 45)
		row("cost / lru, geometric mean", "mean", "cost")
		row("cost / lru, worst case", "worst", "cost", "<=", 1.02)
		row("sd programs, geometric mean", "mean", "sd", "<=", 0.55)
		row("emmc programs, geometric mean", "mean", "emmc", "<", 1)
		row("emmc programs, worst trace", "worst", "emmc", "<=", 1.02)
		exit missed > 0
	}' "$@"
}

make_scratch
find_traces
for trace in "${traces[@]}"; do
	say "simulating $trace"
	measure cost "cost" "$trace" --policy "lru,floor,$POLICIES" --cache 0.1%,1%,10%
	for profile in sd emmc; do
		measure "$profile" page_programs "$trace" --policy "lru,$CLUSTERED" --cache 10% \
			--nand "$profile"
	done
done >"$SCRATCH/results"
report "$SCRATCH/results" || die "a target was missed"
