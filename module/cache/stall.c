// SPDX-License-Identifier: GPL-2.0-only
#include <linux/blkdev.h>

#include "journal.h"
#include "stall.h"

#define FIRST_REPORT (3 * HZ)
#define LATER_REPORTS (30 * HZ)

static u32 count_dirty(struct cflru_cache *cache)
{
	u32 dirty;

	spin_lock_irq(&cache->lock);
	dirty = cflru_nr_dirty(cache);
	spin_unlock_irq(&cache->lock);
	return dirty;
}

static void report(struct work_struct *work)
{
	struct cflru_stall *stall = container_of(work, struct cflru_stall, work.work);
	struct cflru_cache *cache = stall->cache;
	u32 dirty = count_dirty(cache);

	/* As an error, so that it reaches the console of a quiet boot. */
	if (dirty >= stall->dirty)
		DMERR("%s: %s waits for %pg, which is stuck or suspended: %u blocks are dirty",
		      cflru_name(cache), stall->event, cache->dev->bdev, dirty);
	else
		DMINFO("%s: %s waits for %u blocks to be written to %pg", cflru_name(cache),
		       stall->event, dirty, cache->dev->bdev);
	stall->dirty = dirty;
	schedule_delayed_work(&stall->work, LATER_REPORTS);
}

void cflru_stall_begin(struct cflru_stall *stall, struct cflru_cache *cache, const char *event)
{
	stall->cache = cache;
	stall->event = event;
	stall->dirty = count_dirty(cache);
	INIT_DELAYED_WORK_ONSTACK(&stall->work, report);
	schedule_delayed_work(&stall->work, FIRST_REPORT);
}

void cflru_stall_end(struct cflru_stall *stall)
{
	cancel_delayed_work_sync(&stall->work);
	destroy_delayed_work_on_stack(&stall->work);
}
