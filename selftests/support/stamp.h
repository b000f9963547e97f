/* SPDX-License-Identifier: GPL-2.0-only */
/* Sector contents that say where they belong and which write put them there. */
#ifndef SUPPORT_STAMP_H
#define SUPPORT_STAMP_H

#include "lib/portable.h"

#define SECTOR_SIZE 512U

/* A write is named by its tag, any number but these two. */
#define STAMP_ZEROES 0
#define STAMP_DAMAGED U64_MAX /* torn, misplaced or never stamped */

void stamp_write(void *data, u64 sector, u32 count, u64 tag);

/* Returns the tag of the one sector at @data, which was read from @sector. */
u64 stamp_read(const void *data, u64 sector);

#endif
