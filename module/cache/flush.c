// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Sweeps
 *
 * A flush, a drain, max_age and the retry of failed blocks are all one sweep:
 * order the write-back of the blocks that have been dirty for the longest, then
 * wait for all write-backs ordered so far.
 *
 * New writes cannot prolong it. The dirty list is first in, first out, so the
 * sweep takes no more blocks than were on it at the start. And write-backs are
 * counted in one of two epochs, so it waits for the old epoch to end while
 * evictions go on in the new one.
 */
#include <linux/blkdev.h>
#include <linux/sched/signal.h>

#include "cache.h"
#include "trace.h"

/*
 * A sweep keeps two epochs of this many blocks in flight: enough to keep a
 * device busy, and few enough that a write to one of them is not held up long.
 */
#define EPOCH_BLOCKS 256

#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (16 * HZ)

/* Keeps the longest max_age within the reach of a timer. */
#define MAX_AGE_DELAY (24 * 60 * 60)

struct sweep {
	bool (*due)(const struct cflru_dir *dir, u32 slot); /* NULL for all blocks */
	bool interruptible;
	u64 ordered; /* the result, in blocks */
};

/* Waits for the epoch before this one to end, and begins the next. */
static void next_epoch(struct cflru_cache *cache)
{
	if (cache->write_queue.count)
		cflru_hurry_writes(cache);
	wait_event_lock_irq(cache->slow_wait, !cache->writing[!cache->epoch], cache->lock);
	cache->epoch = !cache->epoch;
}

static int write_batch(struct cflru_cache *cache, struct sweep *sweep, u32 count)
{
	u32 i, before;

	cflru_sort_blocks(cache->batch, count);
	for (i = 0; i < count; i++) {
		if (sweep->interruptible && signal_pending(current))
			return -EINTR;

		spin_lock_irq(&cache->lock);
		before = cflru_nr_writing(cache);
		cflru_dir_flush_block(&cache->dir, cache->batch[i]);
		sweep->ordered += cflru_nr_writing(cache) - before;
		if (cache->writing[cache->epoch] >= EPOCH_BLOCKS)
			next_epoch(cache);
		spin_unlock_irq(&cache->lock);
		cond_resched();
	}
	return 0;
}

/* Fails if any write-back failed meanwhile, since that may have been one of ours. */
static int run_sweep(struct cflru_cache *cache, struct sweep *sweep)
{
	u64 failures;
	u32 left, count;
	int r = 0;

	lockdep_assert_held(&cache->slow_lock);
	spin_lock_irq(&cache->lock);
	failures = cache->write_failures;
	for (left = cache->dir.dirty.count; left && !r; left -= count) {
		count = cflru_dir_collect_dirty(&cache->dir, cache->batch,
						min(left, CFLRU_FLUSH_BATCH), sweep->due);
		if (!count)
			break;
		spin_unlock_irq(&cache->lock);
		r = write_batch(cache, sweep, count);
		spin_lock_irq(&cache->lock);
	}

	next_epoch(cache);
	next_epoch(cache);
	if (cache->write_failures != failures)
		r = -EIO;
	spin_unlock_irq(&cache->lock);
	return r;
}

static int flush_device(struct cflru_cache *cache)
{
	spin_lock_irq(&cache->lock);
	cache->unflushed = false;
	spin_unlock_irq(&cache->lock);
	if (cache->read_only || !blkdev_issue_flush(cache->dev->bdev))
		return 0;

	spin_lock_irq(&cache->lock);
	cache->unflushed = true;
	cflru_count_errors(cache, 1);
	spin_unlock_irq(&cache->lock);
	return -EIO;
}

/* Makes durable all that was written before the call, in any mode, or as much as it can. */
int cflru_drain(struct cflru_cache *cache, bool interruptible)
{
	struct sweep sweep = { .interruptible = interruptible };
	int r;

	lockdep_assert_held(&cache->slow_lock);

	/* A suspended target sends no I/O. It was drained then, as far as it could be. */
	if (cache->suspended)
		return cache->dir.dirty.count ? -EIO : 0;

	/* With nothing to flush, leave the device alone: it may be suspended, before sleep. */
	r = run_sweep(cache, &sweep);
	if (READ_ONCE(cache->unflushed) && flush_device(cache))
		r = -EIO;
	return r;
}

void cflru_map_flush(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	bool ignored;

	spin_lock_irq(&cache->lock);
	cache->counters.flushes++;
	ignored = cflru_is_unsafe(cache);
	if (!ignored)
		bio_list_add(&cache->flushes, cflru_io_bio(io));
	spin_unlock_irq(&cache->lock);

	if (ignored)
		cflru_io_put(io, BLK_STS_OK);
	else
		queue_work(cache->slow_wq, &cache->flush_work);
}

/* One sweep serves all flushes that arrived before it began. */
void cflru_flush_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, flush_work);
	struct sweep sweep = {};
	struct bio_list bios;
	struct bio *bio;
	int r;

	spin_lock_irq(&cache->lock);
	bios = cache->flushes;
	bio_list_init(&cache->flushes);
	spin_unlock_irq(&cache->lock);
	if (bio_list_empty(&bios))
		return;

	mutex_lock(&cache->slow_lock);
	r = run_sweep(cache, &sweep);
	if (flush_device(cache) || cache->lost)
		r = -EIO;
	cache->lost = false;
	mutex_unlock(&cache->slow_lock);

	spin_lock_irq(&cache->lock);
	cache->counters.flush_writebacks += sweep.ordered;
	spin_unlock_irq(&cache->lock);
	trace_cflru_flush(cache, sweep.ordered, r);

	while ((bio = bio_list_pop(&bios)))
		cflru_io_put(cflru_bio_io(bio), errno_to_blk_status(r));
}

static u32 age_of(const struct cflru_cache *cache, u32 slot)
{
	return (u32)ktime_get_seconds() - cache->buffers[slot].dirtied;
}

static bool is_too_old(const struct cflru_dir *dir, u32 slot)
{
	const struct cflru_cache *cache = cflru_dir_cache(dir);

	return cache->config.max_age && age_of(cache, slot) >= cache->config.max_age;
}

/* Sets the timer for the oldest dirty block. A clean cache has none running. */
void cflru_arm_age(struct cflru_cache *cache)
{
	u32 max_age = cache->config.max_age;
	u32 delay;

	lockdep_assert_held(&cache->lock);
	cache->age_armed = max_age && cache->dir.dirty.count && !cache->suspended;
	if (!cache->age_armed)
		return;

	delay = max_age - min(age_of(cache, cache->dir.dirty.tail), max_age);
	mod_delayed_work(cache->slow_wq, &cache->age_work, min_t(u32, delay, MAX_AGE_DELAY) * HZ);
}

void cflru_age_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, age_work.work);
	struct sweep sweep = { .due = is_too_old };

	mutex_lock(&cache->slow_lock);
	if (!cache->suspended)
		run_sweep(cache, &sweep);

	spin_lock_irq(&cache->lock);
	cflru_arm_age(cache);
	spin_unlock_irq(&cache->lock);
	mutex_unlock(&cache->slow_lock);
}

void cflru_arm_retry(struct cflru_cache *cache)
{
	unsigned long delay = clamp_val(cache->retry_delay * 2, MIN_RETRY_DELAY, MAX_RETRY_DELAY);

	lockdep_assert_held(&cache->lock);
	if (!cache->suspended && queue_delayed_work(cache->slow_wq, &cache->retry_work, delay))
		cache->retry_delay = delay;
}

/* Failed blocks are somewhere in the dirty list, so this takes all. A failure arms it again. */
void cflru_retry_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, retry_work.work);
	struct sweep sweep = {};

	mutex_lock(&cache->slow_lock);
	if (!cache->suspended && READ_ONCE(cache->failed))
		run_sweep(cache, &sweep);
	mutex_unlock(&cache->slow_lock);
}
