/* SPDX-License-Identifier: GPL-2.0-only */
/* The cflru target: a RAM cache in front of a block device. */
#ifndef CFLRU_TARGET_H
#define CFLRU_TARGET_H

#include <linux/device-mapper.h>

extern struct target_type cflru_cache_target;

#endif
