# SPDX-License-Identifier: GPL-2.0-only
obj-m := dm-cflru.o

sources := $(sort $(shell find $(src)/module -name '*.c'))
dm-cflru-y := $(sources:$(src)/%.c=%.o)

# The tracepoint machinery includes trace.h again, by name.
CFLAGS_module/cache/trace.o := -I$(src)/module/cache
