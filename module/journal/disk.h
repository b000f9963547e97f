/* SPDX-License-Identifier: GPL-2.0-only */
/* The device, as the journal sees it. Blocks count from the first of the home area. */
#ifndef CFLRU_JOURNAL_DISK_H
#define CFLRU_JOURNAL_DISK_H

#include "../lib/portable.h"

/* Each call returns when it is done, with 0 or an errno. A write that fails may have landed. */
struct cflru_disk {
	int (*read)(struct cflru_disk *disk, u64 block, void *data, u32 count);

	/* At most CFLRU_RECORD_BLOCKS. With @fua, they are durable when it returns. */
	int (*write)(struct cflru_disk *disk, u64 block, const void *data, u32 count, bool fua);

	/* Makes all completed writes durable, also those that went home past this interface. */
	int (*flush)(struct cflru_disk *disk);
};

#endif
