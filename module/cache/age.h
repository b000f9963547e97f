/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing back the blocks that have been dirty for max_age, and all after the last close. */
#ifndef CFLRU_AGE_H
#define CFLRU_AGE_H

#include "journal.h"

/* Sets the timer for the oldest dirty block. A clean cache has none running. */
void cflru_arm_age(struct cflru_cache *cache);
void cflru_age_work(struct work_struct *work);

/* Call this after a write. With the journal, max_age brings a commit and not a write-back. */
static inline void cflru_start_clock(struct cflru_cache *cache)
{
	lockdep_assert_held(&cache->lock);
	if (cache->journalling) {
		if (unlikely(!cache->journal->changed_at))
			cflru_start_commit_clock(cache);
		if (!cache->config.flush_on_close)
			return;
	}
	if (!cache->age_armed)
		cflru_arm_age(cache);
}

#endif
