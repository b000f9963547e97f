/* SPDX-License-Identifier: GPL-2.0-only */
/* The journal of a cache: its state, and when it is to commit. These need cache->lock. */
#ifndef CFLRU_CACHE_JOURNAL_H
#define CFLRU_CACHE_JOURNAL_H

#include "../journal/journal.h"
#include "cache.h"

#define CFLRU_JOURNAL_PAGES (CFLRU_RECORD_SIZE / PAGE_SIZE)

struct cflru_cache_journal {
	struct cflru_journal core;
	struct cflru_cache *cache;
	struct cflru_journal_header header; /* as the table found it */

	/* Under cache->lock. The times are in jiffies, and 0 for never. */
	u64 changed_at; /* the first write since a commit last began */
	u64 cut_changed_at; /* the first that the commit under way holds */
	u64 retry_at; /* set for as long as commits fail */
	unsigned long retry_delay;
	bool hurried;
	struct bio_list flushes; /* and FUA writes, which end with the next commit */
	struct bio_list writes; /* that cannot be admitted before it */
	struct cflru_chain gated; /* in state WRITE, and not to be queued before it */

	struct mutex commit_lock; /* see cache.h; also guards what follows */
	struct cflru_disk disk;
	struct page *pages[CFLRU_JOURNAL_PAGES];
	struct bio_vec vectors[CFLRU_JOURNAL_PAGES];

	/* A sweep can wait for a commit, so commits do not share its queue. */
	struct workqueue_struct *wq;
	struct delayed_work work;
};

static inline struct cflru_ledger *cflru_ledger(const struct cflru_cache *cache)
{
	return &cache->journal->core.ledger;
}

/* Whether the settings and the state of the machine call for the journal. */
static inline bool cflru_wants_journal(const struct cflru_cache *cache)
{
	return cache->config.journal && !cache->read_only && !cache->power_going &&
	       (cache->config.mode == CFLRU_WRITEBACK || cache->config.mode == CFLRU_DELAYED);
}

/* Whether the journal is to be started or put to rest, and can be. */
static inline bool cflru_journal_needs_update(const struct cflru_cache *cache)
{
	return !cache->suspended && cache->journalling != cflru_wants_journal(cache);
}

/* The blocks that are not home yet. */
static inline u32 cflru_nr_dirty(const struct cflru_cache *cache)
{
	u32 head = cache->journalling ? hweight32(cache->journal->core.head_dirty) : 0;

	return cache->dir.slots.dirty.count + cflru_nr_writing(cache) + head;
}

/* Whether the device lacks nothing but write-backs in flight, and is unsealed. */
static inline bool cflru_is_settled(const struct cflru_cache *cache)
{
	return !cache->dir.slots.dirty.count &&
	       (!cache->journalling || cflru_journal_is_idle(&cache->journal->core));
}

/* The jiffies until the next commit is due, or MAX_JIFFY_OFFSET. */
unsigned long cflru_commit_delay(const struct cflru_cache *cache);

/* Sets the timer by that. */
void cflru_arm_commit(struct cflru_cache *cache);
void cflru_hurry_commit(struct cflru_cache *cache);

/* Something has changed that the next commit must hold, no later than max_age from now. */
void cflru_start_commit_clock(struct cflru_cache *cache);

/* Parks a write until the next commit has succeeded. If that fails, so does the write. */
void cflru_admit_after_commit(struct cflru_cache *cache, struct bio *bio);

/* For a flush, or a FUA write that has been copied. Returns whether @bio waits for a commit. */
bool cflru_await_commit(struct cflru_cache *cache, struct bio *bio);

/* The age of the oldest write that is not committed, in seconds. */
u32 cflru_uncommitted_age(const struct cflru_cache *cache);

#endif
