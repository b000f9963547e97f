// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads and writes. A bio is served block by block, in the context of whoever
 * sent it for as long as nothing is in its way. Each block is one reference to
 * the directory, made only once the block's buffer is ours.
 */
#include "buffer.h"
#include "trace.h"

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
	READ_DIRECT,
	PARKED, /* the bio is someone else's now */
};

void cflru_io_put(struct cflru_io *io, blk_status_t status)
{
	struct bio *bio;

	if (unlikely(status))
		WRITE_ONCE(io->status, status);
	if (!atomic_dec_and_test(&io->pending))
		return;

	bio = cflru_io_bio(io);
	cflru_latency_end(&io->cache->latency, bio, io->start_ns);
	bio->bi_status = io->status;
	bio_endio(bio);
}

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
			return READ_DIRECT;
		cflru_queue_direct(walk->io);
	} else if (walk->first_in_line) {
		bio_list_add_head(line, walk->bio);
	} else {
		bio_list_add(line, walk->bio);
	}
	return PARKED;
}

static bool must_write_through(const struct cflru_cache *cache, const struct bio *bio)
{
	if (cache->config.mode == CFLRU_WRITETHROUGH || cache->power_going)
		return true;
	return (bio->bi_opf & REQ_FUA) && !cflru_is_unsafe(cache);
}

static enum action take_buffer(struct walk *walk, struct cflru_buffer *buffer, u8 sectors)
{
	if (walk->write || (buffer->valid & sectors) != sectors) {
		if (cflru_buffer_is_busy(buffer))
			return PARKED;
		buffer->state |= walk->write ? CFLRU_COPY_IN : CFLRU_FILL;
		if (!walk->write)
			return FILL;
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

/* Makes the buffer of @block ours, or parks the bio with nothing changed. */
static enum action acquire(struct walk *walk, u64 block, u8 sectors, u32 *result)
{
	struct cflru_cache *cache = walk->cache;
	struct cflru_dir *dir = &cache->dir;
	enum action action;
	u32 slot;

	lockdep_assert_held(&cache->lock);
	if (unlikely(cache->nr_ranges) && cflru_range_covers(cache, block)) {
		bio_list_add(&cache->need_range, walk->bio);
		return PARKED;
	}

	slot = cflru_dir_find(dir, block);
	if (slot == CFLRU_NONE) {
		if (walk->first_in_line || bio_list_empty(&cache->need_slot[walk->write]))
			slot = cflru_dir_claim(dir, block);
		if (slot == CFLRU_NONE)
			return lack_slot(walk);
	}

	action = take_buffer(walk, &cache->buffers[slot], sectors);
	if (action == PARKED) {
		cflru_buffer_wait(cache, slot, walk->bio);
		return PARKED;
	}
	reference(walk, block, slot);

	if (action == COPY_IN_AND_WRITE) {
		cflru_dir_write_slot(dir, slot);
		cache->counters.flush_writebacks += !!(walk->bio->bi_opf & REQ_FUA);
	} else if (action == COPY_IN && !cache->age_armed) {
		cflru_arm_age(cache);
	}
	*result = slot;
	return action;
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
	}
	cflru_chain_add(walk->cache, &run->chain, slot);
}

static void copy_out(struct walk *walk, u32 slot)
{
	struct cflru_cache *cache = walk->cache;

	cflru_buffer_copy_out(cache, slot, walk->bio, &walk->io->iter);

	spin_lock_irq(&cache->lock);
	cache->buffers[slot].readers--;
	cflru_buffer_settle(cache, slot);
	spin_unlock_irq(&cache->lock);
}

static void copy_in(struct walk *walk, u32 slot, u8 sectors, bool through)
{
	struct cflru_cache *cache = walk->cache;
	struct cflru_buffer *buffer = &cache->buffers[slot];

	cflru_buffer_copy_in(cache, slot, walk->bio, &walk->io->iter);

	spin_lock_irq(&cache->lock);
	buffer->valid |= sectors;
	buffer->state &= ~CFLRU_COPY_IN;
	if ((buffer->state & CFLRU_WRITE) && !through)
		cflru_queue_write(cache, slot);
	cflru_buffer_settle(cache, slot);
	spin_unlock_irq(&cache->lock);

	if (through)
		add_to_run(walk, slot, buffer->valid);
}

/* Serves what is left of the bio's first block. Returns false if the bio was parked. */
static bool serve_block(struct walk *walk)
{
	struct cflru_cache *cache = walk->cache;
	struct bvec_iter *iter = &walk->io->iter;
	u64 block = iter->bi_sector >> CFLRU_SECTOR_BITS;
	unsigned int bytes = cflru_iter_bytes(iter);
	u8 sectors = (BIT(to_sector(bytes)) - 1) << to_sector(cflru_iter_offset(iter));
	enum action action;
	u32 slot = CFLRU_NONE;

	spin_lock_irq(&cache->lock);
	action = acquire(walk, block, sectors, &slot);
	spin_unlock_irq(&cache->lock);

	switch (action) {
	case COPY_OUT:
		copy_out(walk, slot);
		return true;
	case COPY_IN:
	case COPY_IN_AND_WRITE:
		copy_in(walk, slot, sectors, action == COPY_IN_AND_WRITE);
		return true;
	case FILL:
		add_to_run(walk, slot,
			   cflru_block_sectors(cache, block) & ~cache->buffers[slot].valid);
		break;
	case READ_DIRECT:
		cflru_read_direct(walk->io, bytes);
		break;
	case PARKED:
		return false;
	}
	bio_advance_iter(walk->bio, iter, bytes);
	return true;
}

static void serve(struct cflru_io *io, struct bio *bio, bool first_in_line)
{
	struct cflru_cache *cache = io->cache;
	struct walk walk = {
		.cache = cache,
		.io = io,
		.bio = bio,
		.write = op_is_write(bio_op(bio)),
		.first_in_line = first_in_line,
	};
	bool ours;

	while ((ours = serve_block(&walk)) && io->iter.bi_size)
		cond_resched();

	/* Even a parked bio lives on until this run is done. */
	if (walk.run.chain.count)
		cflru_run_submit(cache, &walk.run);

	/* A short queue is left to grow for a tick, unless the bio may be waiting for it. */
	if (READ_ONCE(cache->write_queue.count) > (ours ? cflru_reserve(cache) / 4 : 0))
		cflru_hurry_writes(cache);
	if (ours)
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
		serve(cflru_bio_io(in_line), in_line, true);
	if (woken)
		serve(cflru_bio_io(woken), woken, false);

	/* One round at a time: under memory pressure all work shares a single thread. */
	if (woken || in_line)
		queue_work(cache->io_wq, work);
}

int cflru_map(struct dm_target *ti, struct bio *bio)
{
	struct cflru_cache *cache = ti->private;
	struct cflru_io *io = cflru_bio_io(bio);

	io->cache = cache;
	io->iter = bio->bi_iter;
	io->iter.bi_sector = dm_target_offset(ti, bio->bi_iter.bi_sector);
	io->status = BLK_STS_OK;
	io->start_ns = cflru_latency_start(&cache->latency);
	atomic_set(&io->pending, 1);

	if (unlikely(bio->bi_opf & REQ_PREFLUSH)) {
		cflru_map_flush(io);
	} else if (unlikely(cache->read_only && op_is_write(bio_op(bio)))) {
		return DM_MAPIO_KILL;
	} else if (unlikely(!bio->bi_iter.bi_size)) {
		cflru_io_put(io, BLK_STS_OK);
	} else if (unlikely(!bio_has_data(bio))) {
		spin_lock_irq(&cache->lock);
		cflru_queue_direct(io);
		spin_unlock_irq(&cache->lock);
	} else if (!READ_ONCE(cache->config.params.sequential_cutoff) || !cflru_map_stream(io)) {
		serve(io, bio, false);
	}
	return DM_MAPIO_SUBMITTED;
}
