// SPDX-License-Identifier: GPL-2.0-only
#include "flush.h"
#include "sweep.h"
#include "trace.h"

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
	struct cflru_sweep sweep = {};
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
	r = cflru_sweep(cache, &sweep);
	if (cflru_flush_device(cache) || cache->lost)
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
