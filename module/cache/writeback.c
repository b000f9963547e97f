// SPDX-License-Identifier: GPL-2.0-only
/*
 * All of a buffer's valid sectors are written, the clean ones too: flash has to
 * program a whole page anyway, and would first have to read what is missing.
 */
#include <linux/blkdev.h>

#include "buffer.h"
#include "failure.h"
#include "journal.h"
#include "trace.h"
#include "writeback.h"

/* Each batch takes the CPU from one request, and may keep the device from another. */
#define GATHER_MS 8

void cflru_order_write(struct cflru_dir *dir, u32 slot)
{
	struct cflru_cache *cache = cflru_dir_cache(dir);
	struct cflru_buffer *buffer = &cache->buffers[slot];

	lockdep_assert_held(&cache->lock);

	/*
	 * The earlier write carries the same data. It is repeated to keep a cluster
	 * whole, but not so as to keep a sweep or a bio waiting.
	 */
	if (buffer->state & CFLRU_WRITE) {
		if (!(buffer->state & (CFLRU_COPY_IN | CFLRU_WAITERS)) &&
		    !!(buffer->state & CFLRU_EPOCH) == cache->epoch)
			buffer->state |= CFLRU_AGAIN;
		return;
	}

	buffer->state &= ~CFLRU_EPOCH;
	buffer->state |= CFLRU_WRITE | (cache->epoch ? CFLRU_EPOCH : 0);
	cache->writing[cache->epoch]++;

	/* Whoever is changing the buffer queues it afterwards. */
	if (!(buffer->state & (CFLRU_COPY_IN | CFLRU_FILL)))
		cflru_queue_write(cache, slot);
}

void cflru_queue_write(struct cflru_cache *cache, u32 slot)
{
	lockdep_assert_held(&cache->lock);
	if (cache->journalling && cflru_ledger_is_gated(cflru_ledger(cache), slot)) {
		cflru_chain_add(cache, &cache->journal->gated, slot);
		cflru_hurry_commit(cache);
		return;
	}
	if (!cache->write_queue.count)
		queue_delayed_work(cache->io_wq, &cache->write_work, msecs_to_jiffies(GATHER_MS));
	cflru_chain_add(cache, &cache->write_queue, slot);
}

/* By a bio, a sweep or a commit. */
static bool is_awaited(const struct cflru_cache *cache, u32 slot)
{
	u8 state = cache->buffers[slot].state;

	if ((state & CFLRU_WAITERS) || !!(state & CFLRU_EPOCH) != cache->epoch)
		return true;
	return cache->journalling && (cflru_ledger(cache)->notes[slot].flags & CFLRU_NOTE_GOING);
}

void cflru_queue_late_write(struct cflru_cache *cache, u32 slot)
{
	cflru_queue_write(cache, slot);
	if (is_awaited(cache, slot))
		cflru_hurry_writes(cache);
}

void cflru_hurry_writes(struct cflru_cache *cache)
{
	lockdep_assert_held(&cache->lock);
	if (cache->write_queue.count)
		mod_delayed_work(cache->io_wq, &cache->write_work, 0);
}

/* The only submitter of the queue, so the device sees the directory's order. */
void cflru_write_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, write_work.work);
	struct cflru_run run = { .opf = REQ_OP_WRITE | REQ_SYNC | REQ_IDLE,
				 .done = cflru_writes_done };
	struct cflru_chain queue;
	struct blk_plug plug;

	spin_lock_irq(&cache->lock);
	queue = cache->write_queue;
	cache->write_queue.count = 0;
	spin_unlock_irq(&cache->lock);

	blk_start_plug(&plug);
	while (queue.count) {
		u32 slot = cflru_chain_pop(cache, &queue);
		u8 sectors = cache->buffers[slot].valid;

		/* A clean block that fills a hole has nothing to give if its read failed. */
		if (unlikely(!sectors)) {
			struct cflru_run empty = { .chain = { slot, slot, 1 } };

			cflru_writes_done(cache, &empty, BLK_STS_OK);
			continue;
		}
		if (!cflru_run_takes(cache, &run, slot, sectors)) {
			cflru_run_submit(cache, &run);
			cond_resched();
		}
		run.sectors = sectors;
		cflru_chain_add(cache, &run.chain, slot);
	}
	if (run.chain.count)
		cflru_run_submit(cache, &run);
	blk_finish_plug(&plug);
}

static void tell_journal(struct cflru_cache *cache, u32 slot, blk_status_t status)
{
	struct cflru_ledger *ledger = cflru_ledger(cache);

	if (ledger->going.count)
		wake_up(&cache->slow_wait);
	if (!status)
		cflru_ledger_went_home(ledger, slot);
	else if (cflru_ledger_home_failed(ledger, slot))
		cflru_start_commit_clock(cache);
}

void cflru_writes_done(struct cflru_cache *cache, struct cflru_run *run, blk_status_t status)
{
	struct cflru_chain chain = run->chain;
	unsigned long flags;

	spin_lock_irqsave(&cache->lock, flags);
	trace_cflru_writeback(cache, cflru_dir_block(&cache->dir, chain.first), chain.count,
			      status);
	cache->unflushed = true;
	if (unlikely(status))
		cflru_report_failure(cache, chain.count, status);
	else if (cache->buffers[chain.first].valid)
		cache->counters.writebacks += chain.count;

	while (chain.count) {
		u32 slot = cflru_chain_pop(cache, &chain);
		struct cflru_buffer *buffer = &cache->buffers[slot];

		if (unlikely(buffer->state & CFLRU_AGAIN) && !status) {
			buffer->state &= ~CFLRU_AGAIN;
			cflru_queue_late_write(cache, slot);
			continue;
		}

		buffer->state &= ~(CFLRU_WRITE | CFLRU_AGAIN);
		if (!--cache->writing[!!(buffer->state & CFLRU_EPOCH)])
			wake_up(&cache->slow_wait);
		if (unlikely(status))
			cflru_mark_failed(cache, slot);
		else if (unlikely(buffer->state & CFLRU_FAILED))
			cflru_clear_failed(cache, slot);
		if (cache->journalling)
			tell_journal(cache, slot, status);
		cflru_buffer_settle(cache, slot);
	}
	spin_unlock_irqrestore(&cache->lock, flags);
}
