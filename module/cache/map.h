/* SPDX-License-Identifier: GPL-2.0-only */
/* Where every bio arrives, and is sent its way. */
#ifndef CFLRU_MAP_H
#define CFLRU_MAP_H

#include <linux/device-mapper.h>

int cflru_map(struct dm_target *ti, struct bio *bio);

#endif
