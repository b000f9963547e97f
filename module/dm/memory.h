/* SPDX-License-Identifier: GPL-2.0-only */
/* The check that keeps a table from taking the memory that the machine runs on. */
#ifndef CFLRU_MEMORY_H
#define CFLRU_MEMORY_H

#include "../lib/portable.h"

/* The bytes that can be pinned, in pages that may be high memory. */
u64 cflru_memory_room(void);

#endif
