/* SPDX-License-Identifier: GPL-2.0-only */
/* How much of this machine's RAM caches can have. All sizes are in blocks. */
#ifndef CFLRU_DEVICE_RAM_H
#define CFLRU_DEVICE_RAM_H

#include "cflrutab.h"

u64 ram_blocks(void);

/* The largest cache that the module would accept now. */
u64 ram_room(void);

/* Fails if the table's caches, but for the noauto ones, cannot all run. Returns an exit code. */
int ram_check_table(const struct cflrutab *table);

#endif
