/* SPDX-License-Identifier: GPL-2.0-only */
/* The check that keeps a table from taking the memory that the machine runs on. */
#ifndef CFLRU_MEMORY_H
#define CFLRU_MEMORY_H

#include "../lib/portable.h"

/* The bytes up to which cflru_memory_available() agrees. */
u64 cflru_memory_room(void);

#endif
