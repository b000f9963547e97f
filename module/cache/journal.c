// SPDX-License-Identifier: GPL-2.0-only
#include "journal.h"

/* Keeps the longest max_age within the reach of a timer. */
#define MAX_COMMIT_DELAY (24 * 60 * 60 * HZ)

unsigned long cflru_commit_delay(const struct cflru_cache *cache)
{
	const struct cflru_cache_journal *journal = cache->journal;
	u64 due, now = get_jiffies_64();

	lockdep_assert_held(&cache->lock);
	if (cache->suspended)
		return MAX_JIFFY_OFFSET;
	if (journal->hurried)
		return 0;

	if (journal->retry_at)
		due = journal->retry_at;
	else if (journal->changed_at && cache->config.max_age)
		due = journal->changed_at + (u64)cache->config.max_age * HZ;
	else
		return MAX_JIFFY_OFFSET;
	return due == U64_MAX ? MAX_JIFFY_OFFSET :
				min_t(u64, due - min(due, now), MAX_COMMIT_DELAY);
}

/* A timer may be late by an eighth, which max_age does not allow. So it closes in. */
void cflru_arm_commit(struct cflru_cache *cache)
{
	unsigned long delay = cflru_commit_delay(cache);

	if (delay != MAX_JIFFY_OFFSET)
		mod_delayed_work(cache->journal->wq, &cache->journal->work, delay - delay / 8);
}

void cflru_hurry_commit(struct cflru_cache *cache)
{
	if (cache->journal->hurried)
		return;
	cache->journal->hurried = true;
	cflru_arm_commit(cache);
}

void cflru_start_commit_clock(struct cflru_cache *cache)
{
	if (cache->journal->changed_at)
		return;
	cache->journal->changed_at = get_jiffies_64();
	cflru_arm_commit(cache);
}

void cflru_admit_after_commit(struct cflru_cache *cache, struct bio *bio)
{
	bio_list_add(&cache->journal->writes, bio);
	cflru_hurry_commit(cache);
}

/* While commits fail, no flush is acknowledged early: its caller has to hear of that. */
static bool is_delayed(const struct cflru_cache *cache)
{
	return cache->config.mode == CFLRU_DELAYED && !cache->power_going &&
	       !cache->journal->retry_at;
}

bool cflru_await_commit(struct cflru_cache *cache, struct bio *bio)
{
	struct cflru_cache_journal *journal = cache->journal;
	bool delayed;

	lockdep_assert_held(&cache->lock);

	/* If the journal has gone to rest since the bio came, all went home then. */
	if (!cache->journalling)
		return false;

	delayed = is_delayed(cache);
	cflru_journal_flush(&journal->core,
			    delayed && (journal->changed_at || journal->cut_changed_at));
	if (delayed)
		return false;
	bio_list_add(&journal->flushes, bio);
	cflru_hurry_commit(cache);
	return true;
}

u32 cflru_uncommitted_age(const struct cflru_cache *cache)
{
	u64 since = cache->journal->cut_changed_at ?: cache->journal->changed_at;

	lockdep_assert_held(&cache->lock);
	return since ? div_u64(get_jiffies_64() - since, HZ) : 0;
}
