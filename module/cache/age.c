// SPDX-License-Identifier: GPL-2.0-only
#include "age.h"
#include "drain.h"
#include "failure.h"
#include "medium.h"
#include "sweep.h"

/* Keeps the longest max_age within the reach of a timer. */
#define MAX_AGE_DELAY (24 * 60 * 60)

/* A target is not told when its device is closed, so it looks this often while it is dirty. */
#define CLOSE_POLL (HZ / 2)

static u32 age_of(const struct cflru_cache *cache, u32 slot)
{
	return (u32)ktime_get_seconds() - cache->buffers[slot].dirtied;
}

static bool is_too_old(const struct cflru_dir *dir, u32 slot)
{
	const struct cflru_cache *cache = cflru_dir_cache(dir);

	return cache->config.max_age && age_of(cache, slot) >= cache->config.max_age;
}

/* In jiffies, or MAX_JIFFY_OFFSET if no block will ever be too old. */
static unsigned long time_left(const struct cflru_cache *cache)
{
	u32 max_age = cache->config.max_age;
	u32 left;

	if (!max_age || !cache->dir.slots.dirty.count || cache->journalling)
		return MAX_JIFFY_OFFSET;
	left = max_age - min(age_of(cache, cache->dir.slots.dirty.tail), max_age);
	return min_t(u32, left, MAX_AGE_DELAY) * HZ;
}

void cflru_arm_age(struct cflru_cache *cache)
{
	unsigned long delay = time_left(cache);

	lockdep_assert_held(&cache->lock);
	if (cache->config.flush_on_close && !cflru_is_settled(cache))
		delay = min_t(unsigned long, delay,
			      max_t(unsigned long, cache->close_delay, CLOSE_POLL));
	cache->age_armed = delay != MAX_JIFFY_OFFSET && !cache->suspended &&
			   !cflru_medium_is_lost(cache);
	if (cache->age_armed)
		mod_delayed_work(cache->slow_wq, &cache->age_work, delay);
}

/* While write-backs or commits fail, they are retried at a pace of their own. */
static bool is_left_alone(const struct cflru_cache *cache)
{
	if (cache->failed || (cache->journalling && cache->journal->retry_at))
		return false;
	return cache->config.flush_on_close && !cflru_is_settled(cache) &&
	       !disk_openers(dm_disk(dm_table_get_md(cache->ti->table)));
}

void cflru_age_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, age_work.work);
	struct cflru_sweep sweep = { .due = is_too_old };
	bool closed, due;
	int r = 0;

	cflru_medium_check(cache);
	mutex_lock(&cache->slow_lock);
	spin_lock_irq(&cache->lock);
	closed = is_left_alone(cache);
	due = !time_left(cache);
	spin_unlock_irq(&cache->lock);

	if (closed)
		r = cflru_drain(cache, false);
	else if (due && !cache->suspended)
		cflru_sweep(cache, &sweep);

	spin_lock_irq(&cache->lock);
	cache->close_delay = r ? cflru_back_off(cache->close_delay) : 0;
	cflru_arm_age(cache);
	spin_unlock_irq(&cache->lock);
	mutex_unlock(&cache->slow_lock);
}
