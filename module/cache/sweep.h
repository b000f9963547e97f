/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing back many blocks, and waiting for them. These need cache->slow_lock. */
#ifndef CFLRU_SWEEP_H
#define CFLRU_SWEEP_H

#include "cache.h"

struct cflru_sweep {
	bool (*due)(const struct cflru_dir *dir, u32 slot); /* NULL for all blocks */
	bool interruptible;
	u64 ordered; /* the result, in blocks */
};

/* Fails if any write-back failed meanwhile, since that may have been one of ours. */
int cflru_sweep(struct cflru_cache *cache, struct cflru_sweep *sweep);

/* Makes durable the writes that the device has completed. */
int cflru_flush_device(struct cflru_cache *cache);

/* Sweeps all blocks, and flushes the device if it has been written to. */
int cflru_sweep_all(struct cflru_cache *cache, bool interruptible);

#endif
