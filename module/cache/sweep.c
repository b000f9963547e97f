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

#include "failure.h"
#include "sweep.h"
#include "writeback.h"

/*
 * A sweep keeps two epochs of this many blocks in flight: enough to keep a
 * device busy, and few enough that a write to one of them is not held up long.
 */
#define EPOCH_BLOCKS 256

/* Waits for the epoch before this one to end, and begins the next. */
static void next_epoch(struct cflru_cache *cache)
{
	cflru_hurry_writes(cache);
	wait_event_lock_irq(cache->slow_wait, !cache->writing[!cache->epoch], cache->lock);
	cache->epoch = !cache->epoch;
}

static int write_batch(struct cflru_cache *cache, struct cflru_sweep *sweep, u32 count)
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

int cflru_sweep(struct cflru_cache *cache, struct cflru_sweep *sweep)
{
	u64 failures;
	u32 left, count;
	int r = 0;

	lockdep_assert_held(&cache->slow_lock);
	spin_lock_irq(&cache->lock);
	failures = cache->write_failures;
	for (left = cache->dir.slots.dirty.count; left && !r; left -= count) {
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

int cflru_flush_device(struct cflru_cache *cache)
{
	spin_lock_irq(&cache->lock);
	cache->unflushed = false;
	spin_unlock_irq(&cache->lock);
	if (cache->read_only || !cflru_submit_flush(cache))
		return 0;

	spin_lock_irq(&cache->lock);
	cache->unflushed = true;
	cflru_count_errors(cache, 1);
	spin_unlock_irq(&cache->lock);
	return -EIO;
}

int cflru_sweep_all(struct cflru_cache *cache, bool interruptible)
{
	struct cflru_sweep sweep = { .interruptible = interruptible };
	int r;

	/* With nothing to flush, leave the device alone: it may be suspended, before sleep. */
	r = cflru_sweep(cache, &sweep);
	if (READ_ONCE(cache->unflushed) && cflru_flush_device(cache))
		r = -EIO;
	return r;
}
