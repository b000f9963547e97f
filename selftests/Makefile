# SPDX-License-Identifier: GPL-2.0-only
#
# `make selftests` in the top directory builds and installs these.

# The kernel's tools/testing/selftests.
KSELFTEST_DIR ?= ..

TEST_FILES := $(wildcard lib*.sh) kernel-faults
TEST_PROGS := $(filter-out $(TEST_FILES),$(sort $(wildcard *.sh)))
TEST_FILES += $(wildcard ../Documentation/*.md)
TEST_GEN_FILES := $(basename $(wildcard *.c))

CFLAGS += -O2 -Wall -Wextra -Werror -D_FILE_OFFSET_BITS=64 -pthread -I$(KSELFTEST_DIR)
CFLAGS += -I../module -I../userspace/include
LOCAL_HDRS += $(wildcard *.h support/*.h ../module/lib/*.h ../userspace/include/*.h)

include $(KSELFTEST_DIR)/lib.mk

$(TEST_GEN_FILES): $(wildcard support/*.c)
