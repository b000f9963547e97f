/* SPDX-License-Identifier: GPL-2.0-only */
/* The sizes from which one eviction can hold a cache's lock for long. */
#ifndef CFLRU_DEVICE_STALL_H
#define CFLRU_DEVICE_STALL_H

#include "lib/portable.h"

/* Warns if @policy, which may be NULL, can stall a cache of @blocks. */
void warn_of_stalls(const char *name, const char *policy, u64 blocks);

#endif
