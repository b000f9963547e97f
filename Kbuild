# SPDX-License-Identifier: GPL-2.0-only
obj-m := dm-cflru.o

sources := $(sort $(shell find $(src)/module -name '*.c'))
dm-cflru-y := $(sources:$(src)/%.c=%.o)

# The tracepoint machinery includes trace.h again, by name.
CFLAGS_module/cache/trace.o := -I$(src)/module/cache

# Stable kernels take changes back, so module/dm/compat.h goes by features, not versions.
# $(call feature,MACRO,WORD,HEADER) defines MACRO if WORD is in that header.
feature = $(shell grep -qw $(2) $(srctree)/include/linux/$(3) && echo -D$(1))
features := $(call feature,CFLRU_HAVE_HRTIMER_SETUP,hrtimer_setup,hrtimer.h) \
	$(call feature,CFLRU_HAVE_WQ_PERCPU,WQ_PERCPU,workqueue.h) \
	$(call feature,CFLRU_HAVE_WZEROES_UNMAP,max_hw_wzeroes_unmap_sectors,blkdev.h)
ccflags-y += $(features)
