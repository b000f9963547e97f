/* SPDX-License-Identifier: GPL-2.0-only */
/* All differences between kernel versions. */
#ifndef CFLRU_COMPAT_H
#define CFLRU_COMPAT_H

#include <linux/blkdev.h>

/* Block devices have had open modes of their own since 6.5. */
#ifndef BLK_OPEN_WRITE
#define BLK_OPEN_WRITE FMODE_WRITE
#endif

#endif
