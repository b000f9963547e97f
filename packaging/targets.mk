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

# The program to install; by default it is built first.
CFLRUCTL ?= userspace/cflructl

RULES := 64-backing-dm-cflru.rules
SOURCE_TREE := $(SRCDIR)/dm-cflru-$(file <VERSION)
RELEASE = $(shell cut -s -d '"' -f 2 $(KDIR)/include/generated/utsrelease.h 2>/dev/null)
MODULE = /lib/modules/$(RELEASE)/updates/dm-cflru.ko

# $(call install_text,COMMAND,PATH): installs what COMMAND prints.
install_text = text=$$($(1)) && printf '%s\n' "$$text" | install -Dm 644 /dev/stdin "$(DESTDIR)$(2)"
with_paths = sed 's|@BINDIR@|$(BINDIR)|g' packaging/$(1).in

.PHONY: install install-tools install-source install-module uninstall deb test-boot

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
	rm -f "$(DESTDIR)$(BINDIR)/cflructl" "$(DESTDIR)$(COMPLETIONDIR)/cflructl" \
		"$(DESTDIR)$(MANDIR)/man5/cflrutab.5" "$(DESTDIR)$(MANDIR)/man8/cflructl.8" \
		"$(DESTDIR)$(UDEVDIR)/$(RULES)" "$(DESTDIR)$(UNITDIR)/cflru@.service"
	rm -rf "$(DESTDIR)$(SOURCE_TREE)"
	$(if $(RELEASE),rm -f "$(DESTDIR)$(MODULE)"$(if $(DESTDIR),, && depmod $(RELEASE)))

##  make deb              the Debian packages, checked by lintian, in build/deb
##                        DEB_ARCH=arm64 or armhf cross-builds that of cflructl
deb:
	@packaging/deb.sh build/deb $(DEB_ARCH)

##  make test-boot        the packages in a guest with systemd, over reboots; as root
test-boot:
	@qemu/boot-test.sh
