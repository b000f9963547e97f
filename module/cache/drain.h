/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Getting everything onto the device, and putting the journal to rest or to
 * work. All but the work need cache->slow_lock.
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

/* The same where nobody can be refused: it logs a failure, and tries again if that may help. */
void cflru_revive_journal(struct cflru_cache *cache);

void cflru_retry_work(struct work_struct *work);

#endif
