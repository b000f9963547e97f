# SPDX-License-Identifier: GPL-2.0-only
#
# Every command that a person types.  `make help` prints the lines marked ##.

MAKEFLAGS += --no-print-directory

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNEL ?= 6.12

# For an ARM guest, qemu/run.sh sets another OUT, and CROSS_COMPILE.
OUT := $(CURDIR)/build
KSELFTEST := $(OUT)/kselftest

.PHONY: all module tools cross-tools selftests clean demo fio replay shell bench
.PHONY: test test-all selftest soak lint cross help

##Building
##  make                  dm-cflru.ko and userspace/cflructl; KDIR= picks the headers
all: module tools

ifneq ($(wildcard $(KDIR)/Makefile),)
module:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules
else ifneq ($(origin KDIR),file)
module:
	$(error KDIR=$(KDIR) holds no kernel headers)
else
module:
	@echo "The running kernel has no headers in $(KDIR), so the module is"
	@echo "built for the guest's kernel, Debian's $(KERNEL).  To load it on this"
	@echo "machine, install the headers or name them with KDIR=."
	@qemu/module.sh $(KERNEL)
	cp build/$(KERNEL)/dm-cflru.ko .
	@rm -f .dm-cflru.ko.cmd # or Kbuild would later take the copy for its own
endif

##  make tools            userspace/cflructl alone; needs no kernel headers
tools:
	@qemu/packages.sh tools || echo "Trying with what is installed."
	@$(MAKE) -C userspace all

cross-tools:
	@$(MAKE) -C userspace CC=$(CROSS_COMPILE)gcc PKG_CONFIG=$(CROSS_COMPILE)pkg-config \
		BUILD=$(OUT)/userspace $(OUT)/userspace/cflructl

##  make selftests        the selftests and the kernel's runner, in build/kselftest
selftests:
	@qemu/packages.sh module guest
	@rm -rf $(KSELFTEST)
	@mkdir -p $(KSELFTEST) $(OUT)/selftests
	@set -e; from=$$(qemu/kernel.sh source)/tools/testing/selftests; \
	cp -r "$$from/kselftest" "$$from/run_kselftest.sh" $(KSELFTEST); \
	set -- -s -C selftests KSELFTEST_DIR="$$from" OUTPUT=$(OUT)/selftests; \
	$(MAKE) "$$@" install INSTALL_PATH=$(KSELFTEST)/dm-cflru; \
	$(MAKE) "$$@" emit_tests COLLECTION=dm-cflru >$(KSELFTEST)/kselftest-list.txt

##  make clean            removes what was built in this directory
clean:
	$(MAKE) -C userspace clean
	find module \( -name '*.o' -o -name '.*.cmd' -o -name '.*.d' \) -delete
	rm -rf build dm-cflru.ko dm-cflru.o dm-cflru.mod* .module-common.o .*.cmd \
		Module.symvers modules.order

##
##Trying it, in a QEMU guest; KERNEL=6.1, 6.12 (default), latest, debug, arm64 or armhf
##  make demo             SQLite with and without a journal, a power cut, and fio
demo:
	@qemu/demo.sh

##  make fio JOB=FILE     your own fio job; POLICY=cflru:window=25,arc PROFILE=sd
##                        DEVICE_MIB=1024 CACHE_BLOCKS=4096 change the set-up
fio:
	@qemu/demo.sh "$(or $(JOB),$(error name a job file: make fio JOB=FILE))"

##  make replay TRACE=FILE
##                        a trace through the module, beside the simulator;
##                        takes POLICY, PROFILE and CACHE_BLOCKS too
replay:
	@qemu/replay.sh "$(or $(TRACE),$(error name a trace: make replay TRACE=FILE))" \
		--kernel $(KERNEL) $(if $(POLICY),--policy '$(POLICY)') \
		$(if $(PROFILE),--nand '$(PROFILE)') $(if $(CACHE_BLOCKS),--cache '$(CACHE_BLOCKS)')

##  make shell            a shell with everything loaded
shell:
	@qemu/run.sh --kernel $(KERNEL) --selftests --timeout 86400 --shell

##  make bench            the benchmarks; BENCH=NAME picks one, TRACES=DIR adds traces
bench:
	@qemu/bench.sh $(BENCH)

##
##Testing
##  make test             unit tests, and selftests and power cuts on KERNEL;
##                        STAGES='unit 6.1' picks others, TRACES=DIR adds traces
test:
	@qemu/test.sh $(STAGES)

##  make test-all         every stage: all kernels, the linters, packages and boots
test-all:
	@qemu/test.sh $(or $(STAGES),all)

##  make selftest         the selftests on KERNEL; TEST=NAME and CASE=PATTERN pick some
selftest:
	@qemu/selftests.sh $(KERNEL) $(TEST)

##  make soak             power loss, mixed load and fuzzing, for MINUTES=30
soak:
	@qemu/soak.sh

##  make lint             style and static checks; FILES='PATH...' picks some
lint:
	@.ci/lint.sh $(FILES)

##  make cross            compiles the module for arm64 with 16 KiB pages and 32-bit ARM
cross:
	@.ci/cross.sh

-include packaging/targets.mk

help:
	@sed -n 's/^##//p' $(MAKEFILE_LIST)
