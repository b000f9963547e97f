// SPDX-License-Identifier: GPL-2.0-only
#include "age.h"
#include "sweep.h"

/* Keeps the longest max_age within the reach of a timer. */
#define MAX_AGE_DELAY (24 * 60 * 60)

static u32 age_of(const struct cflru_cache *cache, u32 slot)
{
	return (u32)ktime_get_seconds() - cache->buffers[slot].dirtied;
}

static bool is_too_old(const struct cflru_dir *dir, u32 slot)
{
	const struct cflru_cache *cache = cflru_dir_cache(dir);

	return cache->config.max_age && age_of(cache, slot) >= cache->config.max_age;
}

void cflru_arm_age(struct cflru_cache *cache)
{
	u32 max_age = cache->config.max_age;
	u32 delay;

	lockdep_assert_held(&cache->lock);
	cache->age_armed = max_age && cache->dir.slots.dirty.count && !cache->suspended;
	if (!cache->age_armed)
		return;

	delay = max_age - min(age_of(cache, cache->dir.slots.dirty.tail), max_age);
	mod_delayed_work(cache->slow_wq, &cache->age_work, min_t(u32, delay, MAX_AGE_DELAY) * HZ);
}

void cflru_age_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, age_work.work);
	struct cflru_sweep sweep = { .due = is_too_old };

	mutex_lock(&cache->slow_lock);
	if (!cache->suspended)
		cflru_sweep(cache, &sweep);

	spin_lock_irq(&cache->lock);
	cflru_arm_age(cache);
	spin_unlock_irq(&cache->lock);
	mutex_unlock(&cache->slow_lock);
}
