# SPDX-License-Identifier: GPL-2.0-only
# Builds cflructl and its tests. Sources and tests are found by pattern.
#
#   all     cflructl, and the part of it that goes into an initramfs
#   test    every test, as TAP; TESTS='test-output fuzz-text' picks some
#   tidy    clang-tidy; TIDY='cmd/list.c' picks files
#   clean

BUILD ?= ../build/userspace
CFLAGS ?= -O2 -g
CLANG ?= clang
CLANG_TIDY ?= clang-tidy
PKG_CONFIG ?= pkg-config
WERROR ?= -Werror
VERSION := $(shell cat ../VERSION)

# pkg-config name:Debian package
LIBRARIES := json-c:libjson-c-dev smartcols:libsmartcols-dev devmapper:libdevmapper-dev \
	libarchive:libarchive-dev zlib:zlib1g-dev blkid:libblkid-dev libzstd:libzstd-dev
TEST_LIBRARIES := cmocka:libcmocka-dev

names = $(foreach pair,$(1),$(firstword $(subst :, ,$(pair))))
missing = $(strip $(foreach pair,$(1),$(shell $(PKG_CONFIG) --exists $(call names,$(pair)) \
	2>/dev/null || echo $(lastword $(subst :, ,$(pair))))))
require = $(if $(call missing,$(1)),$(error Libraries are missing. On Debian: \
	apt-get install pkg-config $(call missing,$(1))))

ifneq ($(MAKECMDGOALS),clean)
$(call require,$(LIBRARIES))
LIBRARY_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(call names,$(LIBRARIES))))
LIBS := $(shell $(PKG_CONFIG) --libs $(call names,$(LIBRARIES))) -pthread -lm
endif

BASE_FLAGS := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DCFLRU_VERSION='"$(VERSION)"' \
	-I. -Iinclude -I../module $(LIBRARY_CFLAGS) -pthread -Wall -Wextra $(WERROR)
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# The depth of the stack varies with its random alignment, and would steer each fuzz run apart.
COVERAGE := -fsanitize=fuzzer-no-link -fno-sanitize-coverage=stack-depth

# $(call find,DIRECTORIES,PATTERN): at any depth.
find = $(sort $(shell find $(1) -name '$(2)'))

PORTABLE := $(call find,$(addprefix ../module/,lib policy directory nand journal),*.c)
SOURCES := $(call find,$(filter-out tests/ fuzz/,$(wildcard */)),*.c) $(PORTABLE)
UNIT_SOURCES := $(call find,tests,test-*.c)
TEST_SUPPORT := $(filter-out $(UNIT_SOURCES),$(call find,tests,*.c))
FUZZ_SOURCES := $(call find,fuzz,fuzz-*.c)
FUZZ_SUPPORT := $(filter-out $(FUZZ_SOURCES),$(call find,fuzz,*.c))

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %.c,$(BUILD)/$(1)/%.o,$(patsubst ../%,%,$(2)))

UNITS := $(UNIT_SOURCES:%.c=$(BUILD)/asan/%)
FUZZERS := $(FUZZ_SOURCES:%.c=$(BUILD)/fuzz/%)
ALL_TESTS := $(UNITS) $(call find,tests,test-*.sh) $(FUZZERS)
CHOSEN := $(if $(TESTS),$(filter $(foreach t,$(TESTS),%/$(t) %/$(t).sh),$(ALL_TESTS)),$(ALL_TESTS))

.PHONY: all test tidy clean
.SECONDARY:
.DELETE_ON_ERROR:

all: cflructl cflructl-initramfs

# $(call flavour,NAME,COMPILER AND FLAGS)
define flavour
$(BUILD)/$(1)/%.o: %.c ../VERSION
	@mkdir -p $$(@D)
	@echo '  CC      $(1)/$$*.o'
	@$(2) $$(BASE_FLAGS) -MMD -MP -c -o $$@ $$<
$(BUILD)/$(1)/module/%.o: ../module/%.c
	@mkdir -p $$(@D)
	@echo '  CC      $(1)/module/$$*.o'
	@$(2) $$(BASE_FLAGS) -MMD -MP -c -o $$@ $$<
endef
$(eval $(call flavour,release,$$(CC) $$(CPPFLAGS) $$(CFLAGS)))
$(eval $(call flavour,asan,$$(CC) $$(SANITIZE)))
$(eval $(call flavour,fuzz,$$(CLANG) $$(SANITIZE) $$(COVERAGE)))

# A cross build for a guest asks for the second, and leaves the first alone.
cflructl $(BUILD)/cflructl: $(call objects,release,main.c $(SOURCES))
	@echo '  LD      $@'
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

# The commands that read traces would bring 40 MB of libraries into an initramfs.
INITRAMFS_COMMANDS := $(wildcard cmd/journal-*.c) cmd/root-start.c cmd/set.c cmd/remove.c
cflructl-initramfs: $(call objects,release,main.c $(INITRAMFS_COMMANDS)) $(BUILD)/release/all.a
	@echo '  LD      $@'
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(LIBS)

WAYS_INTO_KERNEL := dm_task_create check_root module_check module_load recorder_open
$(BUILD)/asan/cflructl: $(call objects,asan,main.c $(SOURCES) tests/support/no-kernel.c)
	@$(CC) $(SANITIZE) -o $@ $^ $(LIBS) \
		$(foreach name,$(WAYS_INTO_KERNEL),-Wl,--defsym=__wrap_$(name)=no_kernel,--wrap=$(name))

# From an archive, a test takes only the objects that it uses.
$(BUILD)/release/all.a: $(call objects,release,$(filter-out cmd/%,$(SOURCES)))
$(BUILD)/asan/all.a: $(call objects,asan,$(SOURCES) $(TEST_SUPPORT))
$(BUILD)/fuzz/all.a: $(call objects,fuzz,$(filter-out cmd/%,$(SOURCES)) $(FUZZ_SUPPORT))
$(BUILD)/%/all.a:
	@rm -f $@
	@$(AR) rcs $@ $^

$(UNITS): %: %.o $(BUILD)/asan/all.a
	$(call require,$(TEST_LIBRARIES))
	@$(CC) $(SANITIZE) -o $@ $^ $(LIBS) $$($(PKG_CONFIG) --libs $(call names,$(TEST_LIBRARIES)))

$(FUZZERS): %: %.o $(BUILD)/fuzz/all.a
	@$(CLANG) $(SANITIZE) -fsanitize=fuzzer -o $@ $^ $(LIBS)

test: $(CHOSEN) $(if $(filter %.sh,$(CHOSEN)),$(BUILD)/asan/cflructl)
	$(if $(CHOSEN),,$(error No test is called $(TESTS)))
	@CFLRUCTL=$(abspath $(BUILD)/asan/cflructl) tests/run.sh $(CHOSEN)

TIDY ?= main.c $(SOURCES)
tidy: $(addprefix tidy/,$(TIDY))
tidy/%.c:
	@$(CLANG_TIDY) --quiet $*.c -- $(BASE_FLAGS)

clean:
	rm -rf $(BUILD) cflructl cflructl-initramfs

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
