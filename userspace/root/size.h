/* SPDX-License-Identifier: GPL-2.0-only */
/* How much RAM the root file system's cache gets. All sizes are in bytes. */
#ifndef CFLRU_ROOT_SIZE_H
#define CFLRU_ROOT_SIZE_H

#include "lib/portable.h"

/* What the journal takes beside the cache, with the default window. */
#define JOURNAL_RAM (22ULL << 20)

/* The size to take on a machine with so much @ram, if ext4's own journal has @log bytes. */
u64 root_default_size(u64 ram, u64 log);

/* The most with which the machine can be trusted to boot. */
u64 root_largest_size(u64 ram);

/* Whether a cache of @size cannot hold ext4's own journal, and would gain if that were cut. */
bool root_gains_by_cut(u64 size, u64 log);

#endif
