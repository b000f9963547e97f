# SPDX-License-Identifier: GPL-2.0-only
#
# Installation and packages.  The top Makefile includes this.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
SRCDIR ?= $(PREFIX)/src
LIBEXECDIR ?= $(PREFIX)/libexec/cflructl

# initramfs-tools looks only here and in /usr/share, whatever the prefix.
INITRAMFSDIR ?= /etc/initramfs-tools

# The programs to install; by default they are built first.
CFLRUCTL ?= userspace/cflructl
CFLRUCTL_INITRAMFS ?= userspace/cflructl-initramfs

RULES := 64-backing-dm-cflru.rules
SOURCE_TREE := $(SRCDIR)/dm-cflru-$(file <VERSION)
RELEASE = $(shell cut -s -d '"' -f 2 $(KDIR)/include/generated/utsrelease.h 2>/dev/null)
MODULE = /lib/modules/$(RELEASE)/updates/dm-cflru.ko

HOOK := $(INITRAMFSDIR)/hooks/cflructl
PREMOUNT := $(INITRAMFSDIR)/scripts/local-premount/cflructl
BOTTOM := $(INITRAMFSDIR)/scripts/local-bottom/cflructl
HEADERS_HOOK := /etc/kernel/header_postinst.d/zz-cflructl
DPKG_HOOK := /etc/dpkg/dpkg.cfg.d/cflructl
FIRST_HOOK := /etc/initramfs/post-update.d/00-cflructl
LAST_HOOK := /etc/initramfs/post-update.d/zzz-cflructl
ROOT_FILES := $(LIBEXECDIR)/cflructl-initramfs $(HOOK) $(PREMOUNT) $(BOTTOM) $(HEADERS_HOOK) \
	$(DPKG_HOOK) $(FIRST_HOOK) $(LAST_HOOK)

# $(call install_text,COMMAND,PATH[,MODE]): installs what COMMAND prints.
install_text = text=$$($(1)) && printf '%s\n' "$$text" | \
	install -Dm $(or $(3),644) /dev/stdin "$(DESTDIR)$(2)"
with_paths = sed -e 's|@BINDIR@|$(BINDIR)|g' -e 's|@LIBEXECDIR@|$(LIBEXECDIR)|g' packaging/$(1).in

.PHONY: install install-tools install-root install-source install-module uninstall
.PHONY: deb test-boot

##
##Installing; PREFIX=/usr/local and DESTDIR= say where
##  make install          cflructl with its boot files, the source for DKMS, and
##                        dm-cflru.ko if `make` has built it for this kernel
install: install-tools install-source
	@if [ -n "$(RELEASE)" ] && [ -e dm-cflru.ko ]; then \
		$(MAKE) install-module; \
	else \
		echo "No module was built for this kernel.  To have DKMS build it, now and"; \
		echo "for each new kernel: dkms install $(SOURCE_TREE)"; \
	fi

# The man page is made by running cflructl, so a cross build names one that runs here.
NATIVE_CFLRUCTL ?= $(CFLRUCTL)

install-tools: $(if $(filter userspace/cflructl,$(CFLRUCTL)),userspace/cflructl)
	install -D "$(CFLRUCTL)" "$(DESTDIR)$(BINDIR)/cflructl"
	install -Dm 644 packaging/completion.bash "$(DESTDIR)$(COMPLETIONDIR)/cflructl"
	install -Dm 644 packaging/cflrutab.5 "$(DESTDIR)$(MANDIR)/man5/cflrutab.5"
	@$(call install_text,packaging/manual.sh "$(NATIVE_CFLRUCTL)",$(MANDIR)/man8/cflructl.8)
	@$(call install_text,$(call with_paths,$(RULES)),$(UDEVDIR)/$(RULES))
	@$(call install_text,$(call with_paths,cflru@.service),$(UNITDIR)/cflru@.service)

.PHONY: userspace/cflructl
userspace/cflructl:
	@$(MAKE) -C userspace all

##  make install-root     what `cflructl root enable` needs beside that, partly in /etc
install-root: $(if $(filter userspace/%,$(CFLRUCTL_INITRAMFS)),userspace/cflructl)
	install -D "$(CFLRUCTL_INITRAMFS)" "$(DESTDIR)$(LIBEXECDIR)/cflructl-initramfs"
	install -D packaging/root/local-premount.sh "$(DESTDIR)$(PREMOUNT)"
	install -D packaging/root/local-bottom.sh "$(DESTDIR)$(BOTTOM)"
	install -D packaging/root/headers-installed.sh "$(DESTDIR)$(HEADERS_HOOK)"
	@$(call install_text,$(call with_paths,root/hook.sh),$(HOOK),755)
	@$(call install_text,$(call with_paths,root/post-update.sh),$(FIRST_HOOK),755)
	@$(call install_text,$(call with_paths,root/post-update.sh),$(LAST_HOOK),755)
	@$(call install_text,$(call with_paths,root/dpkg.cfg),$(DPKG_HOOK))

install-source:
	@find Kbuild dkms.conf module -name Kbuild -o -name dkms.conf -o -name '*.[ch]' | \
		while read -r file; do \
			install -Dm 644 "$$file" "$(DESTDIR)$(SOURCE_TREE)/$$file" || exit; \
		done

install-module:
	$(if $(RELEASE),,$(error KDIR=$(KDIR) holds no kernel headers))
	@grep -qaF 'vermagic=$(RELEASE) ' dm-cflru.ko || \
		{ echo "dm-cflru.ko is not built for $(RELEASE): run make first" >&2; exit 1; }
	install -Dm 644 dm-cflru.ko "$(DESTDIR)$(MODULE)"
	$(if $(DESTDIR),,depmod $(RELEASE))

##  make uninstall        removes all that, and leaves /etc/cflrutab
uninstall:
	@# Root's journal must be off before the means to recover it go.
	$(if $(DESTDIR),,[ ! -e "$(LIBEXECDIR)/cflructl-initramfs" ] || \
		"$(BINDIR)/cflructl" root disable)
	[ ! -e "$(DESTDIR)$(LIBEXECDIR)/cflructl-initramfs" ] || \
		rm -f $(foreach file,$(ROOT_FILES),"$(DESTDIR)$(file)")
	rm -f "$(DESTDIR)$(BINDIR)/cflructl" "$(DESTDIR)$(COMPLETIONDIR)/cflructl" \
		"$(DESTDIR)$(MANDIR)/man5/cflrutab.5" "$(DESTDIR)$(MANDIR)/man8/cflructl.8" \
		"$(DESTDIR)$(UDEVDIR)/$(RULES)" "$(DESTDIR)$(UNITDIR)/cflru@.service"
	rm -rf "$(DESTDIR)$(SOURCE_TREE)"
	$(if $(RELEASE),rm -f "$(DESTDIR)$(MODULE)"$(if $(DESTDIR),, && depmod $(RELEASE)))

##  make deb              the Debian packages, checked by lintian, in build/deb
##                        DEB_ARCH=arm64 or armhf cross-builds that of cflructl
deb:
	@packaging/deb.sh build/deb $(DEB_ARCH)

##  make test-boot        the packages in guests with systemd, over reboots and power
##                        cuts, on a data partition and on root; as root
test-boot:
	@qemu/boot-test.sh
	@qemu/root-test.sh
