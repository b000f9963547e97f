# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Bash completion for cflructl.  Commands, options and their choices are read
# from --help.

# _cflructl_offer WORDS
_cflructl_offer()
{
	local word

	for word in $1; do
		[[ $word != "$current"* ]] || COMPREPLY+=("$word")
	done
}

# The devices that no other subsystem has marked as its own.  This takes no rights.
_cflructl_names()
{
	local dm

	for dm in /sys/block/dm-*/dm; do
		[[ -r $dm/name && $(<"$dm/uuid") =~ ^(CFLRU-|$) ]] && echo "$(<"$dm/name")"
	done
}

# _cflructl_command PROGRAM [WORD...]: completes what follows the command's name.
_cflructl_command()
{
	local help option=${COMP_WORDS[COMP_CWORD - 1]} argument

	help=$("$@" --help 2>/dev/null)
	if [[ $option == = ]]; then
		option=${COMP_WORDS[COMP_CWORD - 2]}
	elif [[ $current == = ]]; then
		current=
	fi
	if [[ $option =~ ^--?[a-z-]+$ ]]; then
		argument=$(sed -En "s/^ {2,6}($option, --[a-z-]+|(-., )?$option) ([^ ]+).*/\3/p" \
			<<<"$help")
	fi

	if [[ ${argument-} == *'|'* ]]; then
		_cflructl_offer "${argument//|/ }"
	elif [[ ${argument-} ]]; then
		return
	elif [[ $current == -* ]]; then
		_cflructl_offer "$(sed -En 's/^  (-., |    )(--[a-z-]+).*/\2/p' <<<"$help")"
	elif [[ $2 == start ]]; then
		_cflructl_offer "$(awk '$1 !~ /^#/ { print $1 }' /etc/cflrutab 2>/dev/null)"
	elif [[ $2 =~ ^(flush|list|record|remove|reset|resize|set|stats|top)$ ]]; then
		_cflructl_offer "$(_cflructl_names)"
	fi
}

_cflructl()
{
	local current=${COMP_WORDS[COMP_CWORD]} program=${COMP_WORDS[0]} names second

	COMPREPLY=()
	names=$("$program" --help 2>/dev/null |
		sed -En '/^Commands:/,/^$/s/^  ([a-z]+( [a-z]+)?)  .*/\1/p')
	second=$(awk -v first="${COMP_WORDS[1]}" '$1 == first && $2 { print $2 }' <<<"$names")

	if ((COMP_CWORD == 1)); then
		_cflructl_offer "$(cut -d ' ' -f 1 <<<"$names" | uniq) --help --version"
	elif [[ -z $second ]]; then
		_cflructl_command "${COMP_WORDS[@]:0:2}"
	elif ((COMP_CWORD == 2)); then
		_cflructl_offer "$second"
	else
		_cflructl_command "${COMP_WORDS[@]:0:3}"
	fi
}

complete -o default -F _cflructl cflructl
