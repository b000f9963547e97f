/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing back many blocks, and waiting for them. All but the work need cache->slow_lock. */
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

/* Makes durable all that was written before the call, in any mode, or as much as it can. */
int cflru_drain(struct cflru_cache *cache, bool interruptible);

void cflru_retry_work(struct work_struct *work);

#endif
