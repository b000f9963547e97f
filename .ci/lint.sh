#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: .ci/lint.sh [FILE|DIRECTORY...]
#
# Checks these files, or all that git knows or would add.

# shellcheck source=qemu/lib/common.sh
. "$(dirname "$0")/../qemu/lib/common.sh"
# shellcheck source=qemu/lib/check.sh
. "$ROOT/qemu/lib/check.sh"

# A macro that loops over a list has to name its cursor more than once.
IGNORES=MACRO_ARG_REUSE

# Outside the kernel there is none of what these ask for instead: u32,
# __printf(), strscpy(), kstrto*(), or lower-case names for PRIu64 and cmocka.
USERSPACE_IGNORES=PREFER_KERNEL_TYPES,PREFER_DEFINED_ATTRIBUTE_MACRO
USERSPACE_IGNORES+=,STRCPY,STRNCPY,SSCANF_TO_KSTRTO,CAMELCASE
# Commands share rows of their option tables as macros, which take no brackets.
USERSPACE_IGNORES+=,COMPLEX_MACRO

# The kernel's zstd keeps its own names for its fields.
USES_ZSTD=^module/cache/codec.c

# A script's usage line names the script.
SCRIPT_IGNORES=EMBEDDED_FILENAME

list_files()
{
	local file

	git ls-files --cached --others --exclude-standard -- "$@" | sort -u |
		while read -r file; do
			[[ ! -f $file ]] || echo "$file"
		done
}

# matching PATTERN [EXCEPTION]: those of the files.
matching()
{
	grep -E "$1" <<<"$files" | grep -vE "${2:-^$}" || true
}

# each COMMAND...: runs it on the files named on the standard input.
each()
{
	xargs -r -d '\n' -n 8 -P "$(nproc)" "$@"
}

checkpatch()
{
	each "$source/scripts/checkpatch.pl" --strict --no-tree --file --terse \
		--quiet --no-summary --show-types --ignore "$IGNORES" "$@"
}

lacks_licence()
{
	local file

	while read -r file; do
		[[ $(head -n 3 "$file") == *'License-Identifier: GPL-2.0-only'* ]] ||
			echo "$file: no SPDX line"
	done
}

# The build for 6.12 has W=1 already.  C=2 adds sparse, and compiles nothing anew.
sparse_and_warnings()
{
	qemu/module.sh 6.12 C=2 2>&1 | sed "s|$BUILD/6.12/||"
}

# clang-tidy counts aloud the warnings that it hides in system headers.
tidy()
{
	make -s -k -C userspace -j "$(nproc)" tidy "$@" 2>&1 |
		sed '/^[0-9]* warnings\? generated\.$/d'
}

cd "$ROOT"
need lint tools module
files=$(list_files "$@")
[[ $files ]] || die "git knows no such files: $*"
source=$(qemu/kernel.sh source)
qemu/kernel.sh 6.12 >/dev/null
shell='\.sh(\.in)?$|^\.ci/run$|^debian/cflructl\.(postinst|prerm)$'

check "licence lines" silent lacks_licence < <(matching "\.[ch]$|$shell|Makefile$|Kbuild$|\.mk$")
check "checkpatch, module" silent checkpatch < <(matching '^module/.*\.[ch]$' "$USES_ZSTD")
check "checkpatch, zstd" silent checkpatch --ignore CAMELCASE < <(matching "$USES_ZSTD")
check "checkpatch, userspace" silent checkpatch --ignore "$USERSPACE_IGNORES" \
	< <(matching '\.[ch]$' '^module/')
check "checkpatch, scripts" silent checkpatch --ignore "$SCRIPT_IGNORES" < <(matching "$shell")
check clang-format silent each clang-format --dry-run -Werror < <(matching '\.[ch]$')
check shellcheck silent each shellcheck --format gcc < <(matching "$shell")
if [[ $(matching '^module/|^Kbuild$') ]]; then
	check "the module's layers" .ci/layers.sh
	check "sparse and W=1" silent sparse_and_warnings
fi
if (($# == 0)); then
	check clang-tidy silent tidy
else
	chosen=$(matching '^userspace/.*\.c$' '/(tests|fuzz)/' | cut -d / -f 2- | xargs)
	[[ -z $chosen ]] || check clang-tidy silent tidy TIDY="$chosen"
fi
finish
