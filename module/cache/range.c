// SPDX-License-Identifier: GPL-2.0-only
#include "buffer.h"
#include "failure.h"
#include "range.h"
#include "writeback.h"

/* Steps of a walk between two breaks from the lock. */
#define STEPS_PER_LOCK 64

void cflru_range_lock(struct cflru_cache *cache, struct cflru_range *range)
{
	lockdep_assert_held(&cache->lock);
	list_add_tail(&range->list, &cache->ranges);
	cache->nr_ranges++;
}

void cflru_range_unlock(struct cflru_cache *cache, struct cflru_range *range)
{
	lockdep_assert_held(&cache->lock);
	list_del(&range->list);
	cache->nr_ranges--;
	cflru_wake_bios(cache, &cache->need_range);
	wake_up(&cache->slow_wait);
}

bool cflru_range_covers(const struct cflru_cache *cache, u64 block)
{
	const struct cflru_range *range;

	lockdep_assert_held(&cache->lock);
	list_for_each_entry(range, &cache->ranges, list)
		if (block >= range->first && block <= range->last)
			return true;
	return false;
}

/* With a journal, nothing goes past the cache meanwhile either. */
void cflru_pause(struct cflru_cache *cache, struct cflru_range *all)
{
	lockdep_assert_held(&cache->slow_lock);
	*all = (struct cflru_range){ .last = U64_MAX };

	spin_lock_irq(&cache->lock);
	cflru_range_lock(cache, all);
	if (cache->journal)
		wait_event_lock_irq(cache->slow_wait, cache->nr_ranges == 1, cache->lock);
	spin_unlock_irq(&cache->lock);
}

void cflru_unpause(struct cflru_cache *cache, struct cflru_range *all)
{
	spin_lock_irq(&cache->lock);
	cflru_range_unlock(cache, all);
	spin_unlock_irq(&cache->lock);
}

struct clearing {
	u64 junk_first;
	u64 junk_end;
	bool some_left;
	int result;
};

static bool is_junk(const struct clearing *clearing, u64 block)
{
	return block >= clearing->junk_first && block < clearing->junk_end;
}

static void forget(struct cflru_cache *cache, u32 slot)
{
	cflru_dir_forget(&cache->dir, slot);
	if ((cache->buffers[slot].state & (CFLRU_FAILED | CFLRU_WRITE)) == CFLRU_FAILED)
		cflru_clear_failed(cache, slot);
	cflru_buffer_settle(cache, slot);
}

static void evict_slot(struct cflru_cache *cache, u32 slot, struct clearing *clearing)
{
	struct cflru_dir *dir = &cache->dir;

	if (cflru_dir_is_dirty(dir, slot) && !is_junk(clearing, cflru_dir_block(dir, slot)))
		cflru_dir_write_slot(dir, slot);
	clearing->some_left |= cflru_buffer_is_busy(&cache->buffers[slot]);
	forget(cache, slot);
}

static bool is_gone_or_idle(struct cflru_cache *cache, u64 block)
{
	u32 slot = cflru_dir_find(&cache->dir, block);

	if (slot == CFLRU_NONE || !cflru_buffer_is_busy(&cache->buffers[slot]))
		return true;
	cache->buffers[slot].state |= CFLRU_WAITERS;
	return false;
}

static void await_slot(struct cflru_cache *cache, u32 slot, struct clearing *clearing)
{
	u64 block = cflru_dir_block(&cache->dir, slot);

	cflru_hurry_writes(cache);
	wait_event_lock_irq(cache->slow_wait, is_gone_or_idle(cache, block), cache->lock);

	/* Only a failed write-back keeps it. */
	if (cflru_dir_find(&cache->dir, block) == CFLRU_NONE)
		return;
	if (is_junk(clearing, block))
		forget(cache, slot);
	else
		clearing->result = -EIO;
}

typedef void visit_fn(struct cflru_cache *cache, u32 slot, struct clearing *clearing);

static void visit_slots(struct cflru_cache *cache, const struct cflru_range *range, visit_fn *visit,
			struct clearing *clearing)
{
	struct cflru_dir_walk walk = { .first = range->first, .last = range->last };
	u32 slot;

	spin_lock_irq(&cache->lock);
	while (cflru_dir_walk_step(&cache->dir, &walk, &slot)) {
		if (slot != CFLRU_NONE)
			visit(cache, slot, clearing);
		if (!(walk.steps & (STEPS_PER_LOCK - 1))) {
			spin_unlock_irq(&cache->lock);
			cond_resched();
			spin_lock_irq(&cache->lock);
		}
	}
	spin_unlock_irq(&cache->lock);
}

int cflru_range_clear(struct cflru_cache *cache, const struct cflru_range *range, u64 junk_first,
		      u64 junk_end)
{
	struct clearing clearing = { .junk_first = junk_first, .junk_end = junk_end };

	lockdep_assert_held(&cache->slow_lock);
	visit_slots(cache, range, evict_slot, &clearing);
	if (clearing.some_left)
		visit_slots(cache, range, await_slot, &clearing);
	return clearing.result;
}
