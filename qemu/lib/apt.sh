# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Unpacks Debian packages without installing them.  Installing a kernel, its
# headers or busybox would rebuild the host's initramfs and boot menu.
#
# apt runs on package lists of its own, in the cache.  That takes no root, and
# finds today's kernels, for any architecture, however old the host's lists are.
#
# DEB_SUITE says where packages come from: `host`, this machine's own sources;
# a release of Debian, such as bookworm; or a release's backports.

DEB_SUITE=host
DEBIAN_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

apt_state()
{
	echo "$CACHE/apt/$DEB_SUITE-$DEB_ARCH"
}

# private_apt apt-get|apt-cache ARGUMENT...
private_apt()
{
	local state options=()

	state=$(apt_state)
	if [[ $DEB_SUITE != host ]]; then
		options=(-o Dir::Etc::SourceList="$state/sources.list"
			 -o Dir::Etc::Preferences="$state/preferences"
			 -o Dir::Etc::SourceParts=/dev/null
			 -o Dir::Etc::PreferencesParts=/dev/null -o APT::Default-Release=)
	fi
	"$1" -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::State::status=/dev/null \
		-o Acquire::Languages=none -o APT::Architecture="$DEB_ARCH" \
		-o APT::Architectures="$DEB_ARCH" -o Acquire::Retries=3 \
		-o APT::Sandbox::User="$(id -un)" "${options[@]}" "${@:2}"
}

# host_source LABEL: the address of this machine's source with that label, if any.
host_source()
{
	# shellcheck disable=SC2016 # a field of apt's
	DEB_SUITE=host DEB_ARCH=$(dpkg --print-architecture) query_apt apt-get indextargets \
		--format '$(REPO_URI)' 'Origin: Debian' "Label: $1" | sed -n '1s|/$||p'
}

# debian_mirror: DEBIAN_MIRROR, or else the one that this machine uses.  Ubuntu
# uses none, so there it is the one that debootstrap would.
debian_mirror()
{
	local mirror=${DEBIAN_MIRROR:-$(host_source Debian)}

	if [[ -z $mirror ]]; then
		need debootstrap
		mirror=$(sed -n 's/^DEF_MIRROR="\(.*\)"$/\1/p' "$(command -v debootstrap)")
	fi
	[[ $mirror ]] || die "found no mirror of Debian; name one in DEBIAN_MIRROR"
	echo "${mirror%/}"
}

# write_sources DIRECTORY: has apt there take its packages from DEB_SUITE.
write_sources()
{
	local release=${DEB_SUITE%-backports} mirror more

	need debian-archive-keyring
	mirror=$(debian_mirror)
	if [[ $DEB_SUITE == "$release" ]]; then
		more=$(host_source Debian-Security)
		more="${more:-$mirror-security} $release-security"
	else
		more="$mirror $DEB_SUITE"
	fi
	printf "deb [signed-by=$DEBIAN_KEYRING] %s main\n" "$mirror $release" "$more" \
		>"$1/sources.list"
	printf '%s\n' 'Package: *' "Pin: release n=$release-backports" 'Pin-Priority: 500' \
		>"$1/preferences"
}

update_lists()
{
	local state

	state=$(apt_state)
	[[ -z $(find "$state/updated" -mmin -30 2>/dev/null) ]] || return 0
	mkdir -p "$state/lists/partial"
	[[ $DEB_SUITE == host ]] || write_sources "$state"
	# A source that fails may be one that has none of our packages.
	if private_apt apt-get -qq update >&2; then
		touch "$state/updated"
	fi
}

# query_apt apt-get|apt-cache ARGUMENT...
query_apt()
{
	command -v apt-get >/dev/null ||
		die "the guest is made of Debian's packages, and fetching them takes apt-get"
	locked "$CACHE/locks/apt-$DEB_SUITE-$DEB_ARCH" update_lists
	private_apt "$@"
}

# dependencies PACKAGE PATTERN: those that it needs whose names match.
dependencies()
{
	query_apt apt-cache depends "$1" | sed -n 's/^ *Depends: //p' |
		grep -E "$2" || die "apt offers no $1:$DEB_ARCH in $DEB_SUITE"
}

# with_dependencies PACKAGE...: these, and all that they need in an empty system.
with_dependencies()
{
	query_apt apt-get -qq --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

# download PACKAGE...: into the current directory.
download()
{
	say "Downloading $*"
	query_apt apt-get -qq download "$@"
}

# unpack PACKAGE...: into the current directory.
unpack()
{
	local deb

	download "$@"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}

# use_own_libraries DIRECTORY...: makes the programs in these run on the C library
# and the other libraries unpacked in the current directory, which may be newer
# than the host's.  Each gives way to a script that starts it through that loader.
use_own_libraries()
{
	local libraries=$PWD/usr/lib/$ARCH_TRIPLET programs program

	mapfile -t programs < <(find "${@/#/$PWD/}" -type f -executable ! -name '*.so*')
	for program in "${programs[@]}"; do
		cmp -s -n 4 "$program" <(printf '\177ELF') || continue
		mv "$program" "$program.elf"
		cat >"$program" <<-END
			#!/bin/sh
			exec "$libraries/$ARCH_LOADER" --library-path "$libraries" \\
				--argv0 "\$0" "$program.elf" "\$@"
		END
		chmod +x "$program"
	done
}
