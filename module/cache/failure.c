// SPDX-License-Identifier: GPL-2.0-only
#include <linux/blkdev.h>

#include "buffer.h"
#include "failure.h"
#include "medium.h"

#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (16 * HZ)

void cflru_event_work(struct work_struct *work)
{
	dm_table_event(container_of(work, struct cflru_cache, event_work)->ti->table);
}

void cflru_count_errors(struct cflru_cache *cache, u32 count)
{
	lockdep_assert_held(&cache->lock);
	cache->counters.errors += count;
	schedule_work(&cache->event_work);
}

void cflru_mark_failed(struct cflru_cache *cache, u32 slot)
{
	struct cflru_buffer *buffer = &cache->buffers[slot];

	lockdep_assert_held(&cache->lock);
	buffer->dirtied = ktime_get_seconds();
	cflru_dir_redirty(&cache->dir, slot);
	if (!(buffer->state & CFLRU_FAILED))
		cache->failed++;
	buffer->state |= CFLRU_FAILED;
}

void cflru_clear_failed(struct cflru_cache *cache, u32 slot)
{
	struct cflru_buffer *buffer = &cache->buffers[slot];

	lockdep_assert_held(&cache->lock);
	buffer->state &= ~CFLRU_FAILED;
	if (--cache->failed)
		return;

	DMINFO_LIMIT("%s: no failed write-backs are left", cflru_name(cache));
	cache->retry_delay = 0;
	schedule_work(&cache->event_work);
}

unsigned long cflru_back_off(unsigned long delay)
{
	return clamp_val(delay * 2, MIN_RETRY_DELAY, MAX_RETRY_DELAY);
}

void cflru_arm_retry(struct cflru_cache *cache)
{
	unsigned long delay = cflru_back_off(cache->retry_delay);

	lockdep_assert_held(&cache->lock);
	if (cache->suspended || cflru_medium_is_lost(cache))
		return;
	if (queue_delayed_work(cache->slow_wq, &cache->retry_work, delay))
		cache->retry_delay = delay;
}

/* The log gets a line when failures begin and when they end, not one for each. */
void cflru_report_failure(struct cflru_cache *cache, u32 count, blk_status_t status)
{
	if (cflru_medium_check(cache) < CFLRU_DEVICE_REPLACED && !cache->failed)
		DMERR_LIMIT("%s: write-back to %pg failed with error %d, and is retried",
			    cflru_name(cache), cache->dev->bdev, blk_status_to_errno(status));
	cache->write_failures++;
	cflru_count_errors(cache, count);
	cflru_arm_retry(cache);
	cflru_wake_slot_waiters(cache);
}
