# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Counts what a program writes through several stacks.  A stack is one of these:
#
#   bare        a card alone
#   plain       a cache with no journal
#   kept        a cache with a journal, which keeps every flush
#   delayed     the same in `delayed` mode
#   writeboost  dm-writeboost, with its log where the journal would be
#
# One run serves them all: the file system is on a mirror with a stack for each
# leg, and each stack's card is a mirror of the flash profiles.  dm-mirror hands
# every write, flush and FUA to each leg, and reads from only one.

# shellcheck source=qemu/bench/guest/lib-programs.sh
. /in/lib-programs.sh

STACKS='bare kept delayed'
PROFILES='sd-a1 sd'
TIMING=off
HOME_MIB=1024
JOURNAL_MIB=32
CACHE_MIB=64

# What `cflructl create` chooses for an SD card.
: "${CACHE_KEYS:=policy frugal cluster auto}"

# join_legs NAME LEG...: a mirror of these devices, or the only one under a second name.
join_legs()
{
	local leg legs='' sectors

	for leg in "${@:2}"; do
		legs+=" $(dev "$leg") 0"
	done
	sectors=$(blockdev --getsz "$(dev "$2")")
	if (($# == 2)); then
		create_device "$1" "0 $sectors linear$legs"
	else
		create_device "$1" "0 $sectors mirror core 2 65536 nosync $(($# - 1))$legs"
	fi
}

create_card()
{
	local profile legs=()

	for profile in $PROFILES; do
		create_nand "$1-$profile" $((HOME_MIB + JOURNAL_MIB)) profile "$profile" \
			start aged timing "$TIMING"
		legs+=("$1-$profile")
	done
	join_legs "$1-card" "${legs[@]}"
}

# create_writeboost CARD HOME_SECTORS
create_writeboost()
{
	modprobe libcrc32c
	insmod /in/dm-writeboost.ko
	defer rmmod dm-writeboost
	create_device home "0 $2 linear $1 0"
	create_device log "0 $((JOURNAL_MIB * 2048)) linear $1 $2"
	create_device writeboost "0 $2 writeboost $(dev home) $(dev log)"
}

# send_home STACK
send_home()
{
	case $1 in
	bare) ;;
	writeboost) dm suspend "$1" && dm resume "$1" && message "$1" drop_caches ;;
	*) message "$1" flush ;;
	esac
}

create_stack()
{
	local sectors=$((HOME_MIB * 2048)) card keys

	create_card "$1"
	card=$(dev "$1-card")
	if [[ $1 == bare ]]; then
		create_device bare "0 $sectors linear $card 0"
		return
	elif [[ $1 == writeboost ]]; then
		create_writeboost "$card" "$sectors"
		return
	fi
	read -ra keys <<<"$CACHE_KEYS"
	if [[ $1 != plain ]]; then
		cflructl journal format "$card" --size "${JOURNAL_MIB}M" >/dev/null
		keys+=(journal "$sectors")
	fi
	[[ $1 != delayed ]] || keys+=(mode delayed)
	create_device "$1" "0 $sectors cflru $card 0 $((CACHE_MIB * 256)) ${#keys[@]} ${keys[*]}"
}

# create_stacks: and the device `top` above them.
create_stacks()
{
	local stack stacks

	read -ra stacks <<<"$STACKS"
	for stack in "${stacks[@]}"; do
		create_stack "$stack"
	done
	join_legs top "${stacks[@]}"
}

# start_counting: with empty caches.
start_counting()
{
	local stack profile

	for stack in $STACKS; do
		send_home "$stack"
		if [[ $stack != @(bare|writeboost) ]]; then
			message "$stack" drop
			message "$stack" reset_stats
		fi
		for profile in $PROFILES; do
			message "$stack-$profile" reset_stats
		done
	done
}

blocks_written()
{
	get_stat "$1-${PROFILES%% *}" host_writes
}

# print_counts NAME MINUTES STACK: sends all home, and prints a line of CSV.
print_counts()
{
	local before line key profile

	before=$(blocks_written "$3")
	send_home "$3"
	line=writes,$1,$2,$3,$(blocks_written "$3"),$(($(blocks_written "$3") - before))
	for profile in $PROFILES; do
		line+=,$(get_stat "$3-$profile" page_programs)
	done
	if [[ $3 != bare ]]; then
		# A mirror hides the errors of its legs.
		expect_stat "$3" errors 0
		expect_stat "$3" writebacks "$(blocks_written "$3")"
		[[ $STACKS != bare* ]] ||
			expect_stat "$3" bytes_in $(($(blocks_written bare) * 4096))
		for key in journal_writes commits carried raw_bytes compressed_bytes \
			dirty_evictions; do
			line+=,$(get_stat "$3" "$key")
		done
	fi
	echo "$line"
}

# run_load PROGRAM MINUTES: says after each hour how far it is.
run_load()
{
	local hour stack line load

	"load_$1" $(($2 * 60)) &
	load=$!
	for ((hour = 1; hour * 60 < $2; hour++)); do
		sleep 3600
		line="  blocks after $hour h:"
		for stack in $STACKS; do
			line+=" $stack $(blocks_written "$stack")"
		done
		echo "$line" >&2
	done
	wait "$load"
}

# on_ext4 PROGRAM: like the other on_ functions, makes a file system on `top`,
# and prepares PROGRAM in it.
on_ext4()
{
	make_ext4 "$(dev top)"
	prepare "$1" "$(dev top)"
}

# run_mounted SET_UP PROGRAM MINUTES
run_mounted()
{
	"$1" "$2"
	start_counting
	run_load "$2" "$3"
}

# count_writes PROGRAM[/VARIANT] MINUTES [SET_UP]: from after PROGRAM's preparation
# until its file system is unmounted and all is home.
count_writes()
{
	local stack

	create_stacks
	run_case run_mounted "${3:-on_ext4}" "${1%/*}" "$2"
	for stack in $STACKS; do
		print_counts "$1" "$2" "$stack"
	done
	run_deferred
}
