/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Getting everything onto the device, and putting the journal to rest or to
 * work. Unless it says otherwise, each needs cache->slow_lock.
 */
#ifndef CFLRU_DRAIN_H
#define CFLRU_DRAIN_H

#include "cache.h"

/*
 * Makes all that was written before the call durable at home, in any mode, or as
 * much as it can. That leaves the device unsealed.
 */
int cflru_drain(struct cflru_cache *cache, bool interruptible);

/* The same, and if it succeeds the cache goes on without its journal. */
int cflru_rest(struct cflru_cache *cache);

/* Starts or rests the journal, as cflru_wants_journal() says. */
int cflru_update_journal(struct cflru_cache *cache, struct cflru_error *error);

/*
 * Has a worker do that, at a resume or on waking. The device may itself still be
 * suspended, by whoever is waiting for us. So the wait for the worker, which is
 * made without the lock, is a limited one; the cache works meanwhile.
 */
void cflru_revive_journal(struct cflru_cache *cache);
void cflru_await_revival(struct cflru_cache *cache);

void cflru_retry_work(struct work_struct *work);

#endif
