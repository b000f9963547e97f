/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing a cache's dirty blocks to the device below. */
#ifndef CFLRU_DEVICE_DRAIN_H
#define CFLRU_DEVICE_DRAIN_H

#include "target.h"

/*
 * Shows progress, and can be interrupted, which loses nothing. Returns an exit
 * code, such as EXIT_INTERRUPTED or EXIT_DIRTY. With @drop, the cache is also emptied.
 */
int drain(const struct target *cache, bool drop);

#endif
