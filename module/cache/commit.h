/* SPDX-License-Identifier: GPL-2.0-only */
/* Running commits: lending them the buffers, and answering those who wait for them. */
#ifndef CFLRU_COMMIT_H
#define CFLRU_COMMIT_H

#include "journal.h"

extern const struct cflru_journal_ops cflru_commit_ops;

/* Makes durable all that was written before the call. The second needs journal->commit_lock. */
int cflru_commit(struct cflru_cache *cache);
int cflru_commit_locked(struct cflru_cache *cache);

/* Commits only if the cut @gate is not durable yet, or for U64_MAX, if any flush is owed. */
int cflru_commit_owed(struct cflru_cache *cache, u64 gate);

void cflru_commit_work(struct work_struct *work);

/*
 * With I/O paused and cache->slow_lock held: waits until no write-back is in
 * flight, and keeps commits from ordering more until the second call. Both also
 * take a cache that has no journal.
 */
void cflru_quiesce(struct cflru_cache *cache);
void cflru_unquiesce(struct cflru_cache *cache);

#endif
