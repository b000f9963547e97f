// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Going past the cache
 *
 * Discards, write-zeroes, sequential streams, and bios that find no slot while
 * write-backs fail, go to the device as they are.
 *
 * A read needs no care: a block that has no slot is current on the device.
 * Anything else first gets its blocks out of the cache, and keeps them out
 * until it completes. Otherwise an older write-back could land after it, or a
 * fill could bring back what it replaces. With the journal it also waits for the
 * commit that was owed when it came, and leaves the head to the journal.
 */
#include "age.h"
#include "buffer.h"
#include "bypass.h"
#include "commit.h"
#include "failure.h"
#include "head.h"
#include "medium.h"
#include "range.h"
#include "transfer.h"

/* Each reference searches the locked ranges, so their number is bounded. */
#define MAX_RANGES 32

/* And so are the look-ups that a stream makes while it holds the lock. */
#define MAX_STREAM_SECTORS (512 * CFLRU_SECTORS_PER_BLOCK)

static void bypass_end_io(struct bio *clone)
{
	struct cflru_io *io = clone->bi_private;
	struct cflru_cache *cache = io->cache;
	blk_status_t status = cflru_medium_status(cache, clone);
	enum req_op op = bio_op(clone);
	unsigned long flags;

	bio_put(clone);

	spin_lock_irqsave(&cache->lock, flags);
	if (status && status != BLK_STS_NOTSUPP)
		cflru_count_errors(cache, 1);
	if (op == REQ_OP_WRITE && !status)
		cache->counters.writebacks += io->range.last - io->range.first + 1;
	if (op != REQ_OP_READ) {
		cache->unflushed = true;
		if (cache->journalling) {
			cflru_ledger(cache)->unflushed = true;
			cflru_start_clock(cache);
		}
		cflru_range_unlock(cache, &io->range);
	}
	spin_unlock_irqrestore(&cache->lock, flags);

	cflru_io_put(io, status);
}

static void lock_rest(struct cflru_io *io)
{
	io->range.first = io->iter.bi_sector >> CFLRU_SECTOR_BITS;
	io->range.last = (cflru_io_end(io) - 1) >> CFLRU_SECTOR_BITS;
	cflru_range_lock(io->cache, &io->range);
}

void cflru_bypass_read(struct cflru_io *io, unsigned int bytes)
{
	struct bvec_iter part = io->iter;

	part.bi_size = bytes;
	atomic_inc(&io->pending);
	cflru_submit_clone(io, &part, bypass_end_io);
}

void cflru_queue_bypass(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;

	lockdep_assert_held(&cache->lock);
	if (cache->journalling)
		io->gate = min(io->gate, cflru_ledger(cache)->owed);
	bio_list_add(&cache->bypasses, cflru_io_bio(io));
	queue_work(cache->slow_wq, &cache->bypass_work);
}

/*
 * Only a discard may drop dirty blocks. If a write or write-zeroes did, and
 * then failed or lost power, the device would hold neither its data nor theirs.
 * With the journal nothing does, since a block is revoked by going home.
 */
static int clear_rest(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	u64 junk_first = 0, junk_end = 0;
	int r;

	if (bio_op(cflru_io_bio(io)) == REQ_OP_DISCARD && !cache->journalling) {
		junk_first = (io->iter.bi_sector + CFLRU_SECTORS_PER_BLOCK - 1) >>
			     CFLRU_SECTOR_BITS;
		junk_end = cflru_io_end(io) >> CFLRU_SECTOR_BITS;
	}

	spin_lock_irq(&cache->lock);
	wait_event_lock_irq(cache->slow_wait, cache->nr_ranges < MAX_RANGES, cache->lock);
	lock_rest(io);
	spin_unlock_irq(&cache->lock);

	r = cflru_range_clear(cache, &io->range, junk_first, junk_end);
	if (r) {
		spin_lock_irq(&cache->lock);
		cflru_range_unlock(cache, &io->range);
		spin_unlock_irq(&cache->lock);
	}
	return r;
}

/* Gets the bio ready to go down, unless nothing is left of it then. */
static int prepare(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;

	lockdep_assert_held(&cache->slow_lock);
	while (io->iter.bi_size && cflru_is_head(cache, io->iter.bi_sector >> CFLRU_SECTOR_BITS)) {
		spin_lock_irq(&cache->lock);
		cflru_serve_head(io);
		spin_unlock_irq(&cache->lock);
	}
	if (!io->iter.bi_size)
		return 0;
	return cflru_commit_owed(cache, io->gate) ?: clear_rest(io);
}

/* One bio at a time, so that flushes get their turn. */
void cflru_bypass_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, bypass_work);
	struct cflru_io *io;
	struct bio *bio;
	int r;

	spin_lock_irq(&cache->lock);
	bio = bio_list_pop(&cache->bypasses);
	if (!bio_list_empty(&cache->bypasses))
		queue_work(cache->slow_wq, work);
	spin_unlock_irq(&cache->lock);
	if (!bio)
		return;

	io = cflru_bio_io(bio);
	mutex_lock(&cache->slow_lock);
	r = prepare(io);
	mutex_unlock(&cache->slow_lock);

	if (r || !io->iter.bi_size)
		cflru_io_put(io, errno_to_blk_status(r));
	else
		cflru_submit_clone(io, &io->iter, bypass_end_io);
}

static bool journal_lets_pass(const struct cflru_cache *cache, u64 block, bool write)
{
	if (!cache->journal)
		return true;
	if (block < CFLRU_HEAD_BLOCKS || cflru_range_covers(cache, block))
		return false;
	return !write || !cflru_ledger_owes(cflru_ledger(cache));
}

bool cflru_map_stream(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	struct bio *bio = cflru_io_bio(io);
	u64 block = io->iter.bi_sector >> CFLRU_SECTOR_BITS;
	bool write = op_is_write(bio_op(bio));
	bool passes;

	if (cflru_iter_offset(&io->iter) || !IS_ALIGNED(io->iter.bi_size, CFLRU_BLOCK_SIZE))
		return false;
	if (bio_sectors(bio) > MAX_STREAM_SECTORS) {
		dm_accept_partial_bio(bio, MAX_STREAM_SECTORS);
		io->iter.bi_size = bio->bi_iter.bi_size;
	}

	spin_lock_irq(&cache->lock);
	/* The last range is left for the worker, which a steady stream would starve. */
	passes = (!write || cache->nr_ranges < MAX_RANGES - 1) &&
		 journal_lets_pass(cache, block, write) &&
		 cflru_dir_pass_stream(&cache->dir, block, io->iter.bi_size >> CFLRU_BLOCK_SHIFT,
				       write);
	if (passes && write)
		lock_rest(io);
	spin_unlock_irq(&cache->lock);

	if (passes)
		cflru_submit_clone(io, &io->iter, bypass_end_io);
	return passes;
}
