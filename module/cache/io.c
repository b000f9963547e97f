// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bio is served block by block, in the context of whoever
 * sent it for as long as nothing is in its way. Each block is one reference to
 * the directory, made only once the block's buffer is ours.
 */
#include "age.h"
#include "buffer.h"
#include "bypass.h"
#include "failure.h"
#include "head.h"
#include "io.h"
#include "range.h"
#include "trace.h"
#include "writeback.h"

/* What a bio's own fills and writes take over from it. */
#define INHERITED_FLAGS (REQ_OP_MASK | REQ_FUA | REQ_SYNC | REQ_META | REQ_PRIO | REQ_IDLE)

/* One attempt to serve a bio, which ends when it is done or parked. */
struct walk {
	struct cflru_cache *cache;
	struct cflru_io *io;
	struct bio *bio;
	bool write;
	bool first_in_line; /* it has had its wait for a slot */
	struct cflru_run run; /* gathered, and not submitted yet */
};

/* What to do about a block. */
enum action {
	COPY_OUT,
	FILL,
	COPY_IN,
	COPY_IN_AND_WRITE,
	READ_BYPASS,
	SERVED, /* there is nothing left to do about it */
	PARKED, /* the bio is someone else's now */
};

/*
 * With no slot free, one will be soon, unless write-backs are failing. Then the
 * bio goes to the device itself, which is the one to say whether it is dead.
 */
static enum action lack_slot(struct walk *walk)
{
	struct cflru_cache *cache = walk->cache;
	struct bio_list *line = &cache->need_slot[walk->write];

	if (cache->failed && !cache->dir.free.count) {
		if (!walk->write)
			return READ_BYPASS;
		cflru_queue_bypass(walk->io);
	} else if (walk->first_in_line) {
		bio_list_add_head(line, walk->bio);
	} else {
		bio_list_add(line, walk->bio);
	}
	return PARKED;
}

static bool must_write_through(const struct cflru_cache *cache, const struct bio *bio)
{
	if (cache->journalling)
		return false;
	if (cache->config.mode == CFLRU_WRITETHROUGH || cache->power_going)
		return true;
	return (bio->bi_opf & REQ_FUA) && !cflru_is_unsafe(cache);
}

/*
 * Whether this block has to be left to a worker, because we are inside map().
 * A block that is only partly valid takes several chained bios, from both pools.
 * Inside map() they stay queued until it returns, and if a pool runs dry, its
 * rescuer submits only that pool's bios. They would wait for the rest of their
 * chain, which waits for us, while we wait for the pool.
 */
static bool needs_worker(const struct walk *walk, u8 valid, u8 sectors)
{
	if (likely(valid == CFLRU_ALL_SECTORS || !valid) || !current->bio_list)
		return false;
	if (walk->write)
		return must_write_through(walk->cache, walk->bio);
	return (valid & sectors) != sectors;
}

static enum action take_buffer(struct walk *walk, struct cflru_buffer *buffer, u8 sectors)
{
	if (walk->write || (buffer->valid & sectors) != sectors) {
		if (cflru_buffer_is_busy(buffer))
			return PARKED;
		if (!walk->write) {
			buffer->state |= CFLRU_FILL;
			return FILL;
		}
		buffer->state |= CFLRU_COPY_IN;
		buffer->valid |= sectors;
		return must_write_through(walk->cache, walk->bio) ? COPY_IN_AND_WRITE : COPY_IN;
	}

	if (buffer->state & (CFLRU_COPY_IN | CFLRU_FILL))
		return PARKED;
	/* Readers that overlap one another must not keep a writer out for ever. */
	if (buffer->readers && ((buffer->state & CFLRU_WAITERS) || buffer->readers == U16_MAX))
		return PARKED;
	buffer->readers++;
	return COPY_OUT;
}

static void reference(struct walk *walk, u64 block, u32 slot)
{
	struct cflru_cache *cache = walk->cache;
	struct cflru_dir *dir = &cache->dir;
	u32 left;

	if (cflru_dir_is_resident(dir, slot))
		trace_cflru_hit(cache, block, walk->write);
	else
		trace_cflru_miss(cache, block, walk->write);

	if (walk->write && !cflru_dir_is_dirty(dir, slot))
		cache->buffers[slot].dirtied = ktime_get_seconds();

	left = cflru_dir_reference(dir, slot, walk->write);
	if (left != CFLRU_NONE && left != slot) {
		trace_cflru_evict(cache, cflru_dir_block(dir, left),
				  cache->buffers[left].state & CFLRU_WRITE);
		cflru_buffer_settle(cache, left);
	}
}

/* Parks the bio if the journal does not let it write to @block yet. */
static bool is_admitted(struct walk *walk, u64 block, u32 slot)
{
	struct cflru_cache *cache = walk->cache;
	struct cflru_cache_journal *journal = cache->journal;
	enum cflru_admission admission;

	walk->io->gate = min(walk->io->gate, journal->core.ledger.owed);
	admission = cflru_journal_admit(&journal->core, slot, block, walk->io->gate);
	if (likely(admission == CFLRU_ADMITTED))
		return true;

	if (admission == CFLRU_WHEN_THAWED)
		cflru_buffer_wait(cache, slot, walk->bio);
	else
		cflru_admit_after_commit(cache, walk->bio);
	return false;
}

/* Makes the buffer of @block ours, or parks the bio with nothing changed. */
static enum action acquire(struct walk *walk, u64 block, u8 sectors, u32 *result)
{
	struct cflru_cache *cache = walk->cache;
	struct cflru_dir *dir = &cache->dir;
	bool journalled = walk->write && cache->journalling;
	enum action action;
	u32 slot;

	lockdep_assert_held(&cache->lock);
	if (unlikely(cache->nr_ranges) && cflru_range_covers(cache, block)) {
		bio_list_add(&cache->need_range, walk->bio);
		return PARKED;
	}

	if (cflru_is_head(cache, block)) {
		cflru_serve_head(walk->io);
		return SERVED;
	}

	slot = cflru_dir_find(dir, block);
	if (journalled && !is_admitted(walk, block, slot))
		return PARKED;
	if (slot == CFLRU_NONE) {
		if (walk->first_in_line || bio_list_empty(&cache->need_slot[walk->write]))
			slot = cflru_dir_claim(dir, block);
		if (slot == CFLRU_NONE)
			return lack_slot(walk);
	}

	if (needs_worker(walk, cache->buffers[slot].valid, sectors)) {
		bio_list_add(&cache->ready, walk->bio);
		queue_work(cache->io_wq, &cache->ready_work);
		return PARKED;
	}
	action = take_buffer(walk, &cache->buffers[slot], sectors);
	if (action == PARKED) {
		cflru_buffer_wait(cache, slot, walk->bio);
		return PARKED;
	}
	if (journalled)
		cflru_journal_write(&cache->journal->core, slot, block, walk->io->gate);
	reference(walk, block, slot);

	if (action == COPY_IN_AND_WRITE) {
		cflru_dir_write_slot(dir, slot);
		cache->counters.flush_writebacks += !!(walk->bio->bi_opf & REQ_FUA);
	} else if (action == COPY_IN) {
		cflru_start_clock(cache);
	}
	*result = slot;
	return action;
}

static void fill_done(struct cflru_cache *cache, struct cflru_run *run, blk_status_t status)
{
	struct cflru_chain chain = run->chain;
	struct bio *bio = cflru_io_bio(run->io);
	unsigned long flags;

	while (!status && chain.count)
		cflru_buffer_copy_out(cache, cflru_chain_pop(cache, &chain), bio, &run->iter);

	spin_lock_irqsave(&cache->lock, flags);
	if (status)
		cflru_count_errors(cache, run->chain.count);
	while (run->chain.count) {
		u32 slot = cflru_chain_pop(cache, &run->chain);
		struct cflru_buffer *buffer = &cache->buffers[slot];

		if (!status)
			buffer->valid |= run->sectors;
		buffer->state &= ~CFLRU_FILL;
		if (buffer->state & CFLRU_WRITE)
			cflru_queue_late_write(cache, slot);
		cflru_buffer_settle(cache, slot);
	}
	spin_unlock_irqrestore(&cache->lock, flags);
}

/* Adds @slot to the I/O that the bio waits for. */
static void add_to_run(struct walk *walk, u32 slot, u8 sectors)
{
	struct cflru_run *run = &walk->run;

	if (!cflru_run_takes(walk->cache, run, slot, sectors))
		cflru_run_submit(walk->cache, run);
	if (!run->chain.count) {
		atomic_inc(&walk->io->pending);
		run->io = walk->io;
		run->iter = walk->io->iter;
		run->opf = walk->bio->bi_opf & INHERITED_FLAGS;
		run->sectors = sectors;
		run->done = walk->write ? cflru_writes_done : fill_done;
	}
	cflru_chain_add(walk->cache, &run->chain, slot);
}

/* The part of serving a block that is done without the lock. It moves the bio past the block. */
static void act(struct walk *walk, enum action action, u64 block, u32 slot)
{
	struct cflru_cache *cache = walk->cache;
	struct bvec_iter *iter = &walk->io->iter;

	if (action == COPY_OUT) {
		cflru_buffer_copy_out(cache, slot, walk->bio, iter);
	} else if (action == COPY_IN || action == COPY_IN_AND_WRITE) {
		cflru_buffer_copy_in(cache, slot, walk->bio, iter);
		if (action == COPY_IN_AND_WRITE)
			add_to_run(walk, slot, cache->buffers[slot].valid);
	} else if (action != SERVED) {
		if (action == FILL)
			add_to_run(walk, slot,
				   cflru_block_sectors(cache, block) & ~cache->buffers[slot].valid);
		else
			cflru_bypass_read(walk->io, cflru_iter_bytes(iter));
		bio_advance_iter(walk->bio, iter, cflru_iter_bytes(iter));
	}
}

/* Ends a copy. A fill keeps its buffer until it completes. */
static void release(struct cflru_cache *cache, enum action action, u32 slot)
{
	struct cflru_buffer *buffer;

	lockdep_assert_held(&cache->lock);
	if (action == FILL || action == READ_BYPASS || action == SERVED)
		return;

	buffer = &cache->buffers[slot];
	if (action == COPY_OUT) {
		buffer->readers--;
	} else {
		buffer->state &= ~CFLRU_COPY_IN;
		if (action == COPY_IN && (buffer->state & CFLRU_WRITE))
			cflru_queue_late_write(cache, slot);
	}
	cflru_buffer_settle(cache, slot);
}

void cflru_serve(struct cflru_io *io, struct bio *bio, bool first_in_line)
{
	struct cflru_cache *cache = io->cache;
	struct walk walk = {
		.cache = cache,
		.io = io,
		.bio = bio,
		.write = op_is_write(bio_op(bio)),
		.first_in_line = first_in_line,
	};
	enum action action;

	spin_lock_irq(&cache->lock);
	do {
		u64 block = io->iter.bi_sector >> CFLRU_SECTOR_BITS;
		u32 slot = CFLRU_NONE;

		action = acquire(&walk, block, cflru_iter_sectors(&io->iter), &slot);
		if (action == PARKED)
			break;
		spin_unlock_irq(&cache->lock);

		act(&walk, action, block, slot);
		if (io->iter.bi_size && need_resched())
			cond_resched();

		spin_lock_irq(&cache->lock);
		release(cache, action, slot);
	} while (io->iter.bi_size);

	/* A short queue is left to grow for a moment, unless the bio may be waiting for it. */
	if (action == PARKED || cache->write_queue.count > cflru_reserve(cache) / 4)
		cflru_hurry_writes(cache);
	spin_unlock_irq(&cache->lock);

	/* Even a parked bio lives on until this run is done. */
	if (walk.run.chain.count)
		cflru_run_submit(cache, &walk.run);
	if (action != PARKED)
		cflru_io_put(io, BLK_STS_OK);
}

/* Reads and writes take turns, so that a read does not wait behind a flood of writes. */
static struct bio *next_slot_waiter(struct cflru_cache *cache)
{
	if (!cache->dir.free.count && !cache->failed)
		return NULL;
	cache->writes_turn = !cache->writes_turn;
	return bio_list_pop(&cache->need_slot[cache->writes_turn]) ?:
		       bio_list_pop(&cache->need_slot[!cache->writes_turn]);
}

void cflru_ready_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, ready_work);
	struct bio *woken, *in_line;

	spin_lock_irq(&cache->lock);
	woken = bio_list_pop(&cache->ready);
	in_line = next_slot_waiter(cache);
	spin_unlock_irq(&cache->lock);

	if (in_line)
		cflru_serve(cflru_bio_io(in_line), in_line, true);
	if (woken)
		cflru_serve(cflru_bio_io(woken), woken, false);

	/* One round at a time: under memory pressure all work shares a single thread. */
	if (woken || in_line)
		queue_work(cache->io_wq, work);
}
