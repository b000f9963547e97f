/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Device-mapper's ioctls, bare. Unlike libdevmapper, these hand any bytes to
 * the kernel as they are, and allocate nothing while allocations are made to
 * fail. They serve one thread, and return 0 or an errno value.
 */
#ifndef SUPPORT_DM_H
#define SUPPORT_DM_H

#include <linux/dm-ioctl.h>

#include "lib/portable.h"

struct dm_segment {
	u64 sectors;
	const char *target;
	char args[512];
};

int dm_load(const char *name, const struct dm_segment *segments, u32 count);

/* Swaps in the table that was loaded. @flags are those of a suspend, like DM_NOFLUSH_FLAG. */
int dm_resume(const char *name, u32 flags);

__printf(2, 3) int dm_message(const char *name, const char *format, ...);

/* The arguments of the first target of the live table. They last until the next call. */
const char *dm_table_args(const char *name);

/* Opens the device for direct I/O. */
int dm_open(const char *name);

#endif
