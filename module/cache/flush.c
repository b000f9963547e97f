// SPDX-License-Identifier: GPL-2.0-only
#include "buffer.h"
#include "flush.h"
#include "journal.h"
#include "sweep.h"
#include "trace.h"

static void queue_for_flush(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;

	lockdep_assert_held(&cache->lock);
	bio_list_add(&cache->flushes, cflru_io_bio(io));
	queue_work(cache->slow_wq, &cache->flush_work);
}

void cflru_map_flush(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	bool sweeps;

	spin_lock_irq(&cache->lock);
	cache->counters.flushes++;
	io->needs_commit = cache->journalling;
	sweeps = !cache->journalling && !cflru_is_unsafe(cache);
	if (sweeps)
		queue_for_flush(io);
	spin_unlock_irq(&cache->lock);

	if (!sweeps)
		cflru_io_put(io, BLK_STS_OK);
}

bool cflru_flush_before(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	bool held;

	spin_lock_irq(&cache->lock);
	if (cache->journalling) {
		held = cache->journal->retry_at;
		if (held)
			cflru_admit_after_commit(cache, cflru_io_bio(io));
	} else {
		held = cache->flush_failed && !cflru_is_unsafe(cache);
		if (held)
			queue_for_flush(io);
	}
	spin_unlock_irq(&cache->lock);
	return held;
}

/* Completes the flushes in @bios with @flush_error, and has the writes fail or go on. */
static void answer(struct cflru_cache *cache, struct bio_list *bios, int flush_error,
		   int write_error)
{
	struct bio_list flushes = BIO_EMPTY_LIST, writes = BIO_EMPTY_LIST;
	struct bio *bio;

	while ((bio = bio_list_pop(bios)))
		bio_list_add(bio_has_data(bio) ? &writes : &flushes, bio);

	cflru_end_bios(&flushes, errno_to_blk_status(flush_error));
	if (write_error)
		cflru_end_bios(&writes, errno_to_blk_status(write_error));
	spin_lock_irq(&cache->lock);
	cflru_wake_bios(cache, &writes);
	spin_unlock_irq(&cache->lock);
}

/* One sweep serves all flushes that arrived before it began. */
void cflru_flush_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, flush_work);
	struct cflru_sweep sweep = {};
	struct bio_list bios;
	int r, write_error;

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

	/* No second try brings lost blocks back, so the write behind that flush fails too. */
	write_error = cache->just_lost ? -EIO : r;
	cache->just_lost = cache->lost;
	cache->lost = false;
	mutex_unlock(&cache->slow_lock);

	spin_lock_irq(&cache->lock);
	cache->counters.flush_writebacks += sweep.ordered;
	cache->flush_failed = r;
	spin_unlock_irq(&cache->lock);
	trace_cflru_flush(cache, sweep.ordered, r);
	answer(cache, &bios, r, write_error);
}
