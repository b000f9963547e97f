/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ranges of blocks that are kept out of the cache, because the device is being
 * changed beneath it, or because the cache itself is.
 */
#ifndef CFLRU_RANGE_H
#define CFLRU_RANGE_H

#include "cache.h"

/* Bios that reach @range are parked from now on. Those in it already finish their block. */
void cflru_range_lock(struct cflru_cache *cache, struct cflru_range *range);
void cflru_range_unlock(struct cflru_cache *cache, struct cflru_range *range);
bool cflru_range_covers(const struct cflru_cache *cache, u64 block);

/* Locks @all as a range of every block, until cflru_unpause(). These take cache->lock. */
void cflru_pause(struct cflru_cache *cache, struct cflru_range *all);
void cflru_unpause(struct cflru_cache *cache, struct cflru_range *all);

/*
 * Takes every block of the locked @range out of the cache, and waits until no
 * I/O for one is in flight. Dirty blocks are written back first, but for those
 * from @junk_first to before @junk_end. Returns -EIO if one could not be.
 */
int cflru_range_clear(struct cflru_cache *cache, const struct cflru_range *range, u64 junk_first,
		      u64 junk_end);

#endif
