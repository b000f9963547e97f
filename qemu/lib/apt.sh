# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Unpacks Debian packages without installing them.  Installing a kernel, its
# headers or busybox would rebuild the host's initramfs and boot menu.
#
# apt runs on package lists of its own, in the cache.  That takes no root, and
# finds today's kernels, for any architecture, however old the host's lists are.

private_apt()
{
	local state=$CACHE/apt/$DEB_ARCH

	mkdir -p "$state/lists/partial"
	"$1" -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state" \
		-o Dir::State::status=/dev/null -o Acquire::Languages=none \
		-o APT::Architecture="$DEB_ARCH" \
		-o APT::Architectures="$DEB_ARCH" -o Acquire::Retries=3 \
		-o APT::Sandbox::User="$(id -un)" "${@:2}"
}

update_lists()
{
	local stamp=$CACHE/apt/$DEB_ARCH/updated

	[[ -z $(find "$stamp" -mmin -30 2>/dev/null) ]] || return 0
	# A source that fails may be one that has none of our packages.
	if private_apt apt-get -qq update >&2; then
		touch "$stamp"
	fi
}

# query_apt apt-get|apt-cache ARGUMENT...
query_apt()
{
	command -v apt-get >/dev/null ||
		die "the guest is made of Debian 12 packages, and fetching them takes apt-get"
	locked "$CACHE/locks/apt-$DEB_ARCH" update_lists
	private_apt "$@"
}

# dependencies PACKAGE PATTERN: those that it needs whose names match.
dependencies()
{
	query_apt apt-cache depends "$1" | sed -n 's/^ *Depends: //p' |
		grep -E "$2" ||
		die "apt offers no $1:$DEB_ARCH of Debian 12 (bookworm, bookworm-security)"
}

# unpack PACKAGE...: into the current directory.
unpack()
{
	local deb

	say "Downloading $*"
	query_apt apt-get -qq download "$@"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}
