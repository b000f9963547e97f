// SPDX-License-Identifier: GPL-2.0-only
#include "buffer.h"
#include "commit.h"
#include "failure.h"
#include "medium.h"
#include "trace.h"
#include "writeback.h"

static struct cflru_cache *cache_of(struct cflru_journal *core)
{
	return container_of(core, struct cflru_cache_journal, core)->cache;
}

static void lock(struct cflru_journal *core) __acquires(&cache_of(core)->lock)
{
	spin_lock_irq(&cache_of(core)->lock);
}

static void unlock(struct cflru_journal *core) __releases(&cache_of(core)->lock)
{
	spin_unlock_irq(&cache_of(core)->lock);
}

static bool is_steady(struct cflru_buffer *buffer)
{
	if (!(buffer->state & (CFLRU_COPY_IN | CFLRU_FILL)))
		return true;
	buffer->state |= CFLRU_WAITERS;
	return false;
}

static const u8 *hold(struct cflru_journal *core, u32 slot, u8 *sectors)
{
	struct cflru_cache *cache = cache_of(core);
	struct cflru_buffer *buffer = &cache->buffers[slot];

	if (!is_steady(buffer)) {
		wait_event_lock_irq(cache->slow_wait, is_steady(buffer), cache->lock);
		return NULL;
	}
	buffer->state |= CFLRU_COMMIT;
	*sectors = buffer->valid;
	return cflru_buffer_map(cache, slot);
}

static void thaw(struct cflru_journal *core, u32 slot)
{
	cflru_buffer_settle(cache_of(core), slot);
}

static void release(struct cflru_journal *core, u32 slot, const u8 *data)
{
	kunmap_local(data);
	cache_of(core)->buffers[slot].state &= ~CFLRU_COMMIT;
	thaw(core, slot);
}

static void send_home(struct cflru_journal *core, u32 slot, bool cluster)
{
	struct cflru_dir *dir = &cache_of(core)->dir;

	if (cluster)
		cflru_dir_flush_block(dir, cflru_dir_block(dir, slot));
	else
		cflru_dir_write_slot(dir, slot);
}

static void await_home(struct cflru_journal *core)
{
	struct cflru_cache *cache = cache_of(core);

	cflru_hurry_writes(cache);
	wait_event_lock_irq(cache->slow_wait, cflru_journal_has_arrived(core), cache->lock);
}

const struct cflru_journal_ops cflru_commit_ops = {
	.lock = lock,
	.unlock = unlock,
	.hold = hold,
	.release = release,
	.thaw = thaw,
	.send_home = send_home,
	.await_home = await_home,
};

/* Blocks that were gated by a later flush go back to wait, and ask for another commit. */
static void handle_success(struct cflru_cache *cache, struct cflru_chain *gated)
{
	struct cflru_cache_journal *journal = cache->journal;

	if (journal->retry_at) {
		DMINFO_LIMIT("%s: commits succeed again", cflru_name(cache));
		schedule_work(&cache->event_work);
	}
	journal->retry_at = 0;
	journal->retry_delay = 0;

	while (gated->count)
		cflru_queue_write(cache, cflru_chain_pop(cache, gated));
	cflru_hurry_writes(cache);
	cflru_wake_bios(cache, &journal->writes);
}

static void handle_failure(struct cflru_cache *cache, int error)
{
	struct cflru_cache_journal *journal = cache->journal;
	bool for_good = cflru_medium_is_lost(cache);

	if (!journal->retry_at && !for_good)
		DMERR_LIMIT("%s: a commit to %pg failed with error %d, and is retried",
			    cflru_name(cache), cache->dev->bdev, error);
	cflru_count_errors(cache, 1);
	journal->changed_at = journal->cut_changed_at ?: journal->changed_at;
	journal->retry_delay = cflru_back_off(journal->retry_delay);
	journal->retry_at = for_good ? U64_MAX : get_jiffies_64() + journal->retry_delay;
}

/* Nothing waits for the device to return: what needed this commit fails with it. */
static void end_commit(struct cflru_cache *cache, struct bio_list *bios, int r)
{
	struct cflru_cache_journal *journal = cache->journal;
	struct cflru_run gated = {};

	spin_lock_irq(&cache->lock);
	swap(gated.chain, journal->gated);
	if (r) {
		handle_failure(cache, r);
		bio_list_merge(bios, &journal->writes);
		bio_list_init(&journal->writes);
	} else {
		handle_success(cache, &gated.chain);
	}
	journal->cut_changed_at = 0;
	cflru_arm_commit(cache);
	spin_unlock_irq(&cache->lock);

	if (gated.chain.count)
		cflru_writes_done(cache, &gated, BLK_STS_IOERR);
	cflru_end_bios(bios, r ? BLK_STS_IOERR : BLK_STS_OK);
}

int cflru_commit_locked(struct cflru_cache *cache)
{
	struct cflru_cache_journal *journal = cache->journal;
	struct bio_list bios;
	int r = 0;

	lockdep_assert_held(&journal->commit_lock);
	spin_lock_irq(&cache->lock);
	bios = journal->flushes;
	bio_list_init(&journal->flushes);
	journal->hurried = false;
	journal->cut_changed_at = journal->changed_at;
	journal->changed_at = 0;
	spin_unlock_irq(&cache->lock);

	if (cache->journalling) {
		r = cflru_journal_commit(&journal->core);
		trace_cflru_commit(cache, journal->core.log.raw_bytes,
				   journal->core.log.compressed_bytes, r);
	}
	if (r == -ESTALE)
		cflru_medium_conflict(cache);
	end_commit(cache, &bios, r);
	return r ? -EIO : 0;
}

int cflru_commit(struct cflru_cache *cache)
{
	int r;

	mutex_lock(&cache->journal->commit_lock);
	r = cflru_commit_locked(cache);
	mutex_unlock(&cache->journal->commit_lock);
	return r;
}

int cflru_commit_owed(struct cflru_cache *cache, u64 gate)
{
	bool owed;

	spin_lock_irq(&cache->lock);
	owed = cache->journalling &&
	       min(gate, cflru_ledger(cache)->owed) > cflru_ledger(cache)->durable;
	spin_unlock_irq(&cache->lock);
	return owed ? cflru_commit(cache) : 0;
}

void cflru_commit_work(struct work_struct *work)
{
	struct cflru_cache_journal *journal = container_of(work, struct cflru_cache_journal,
							   work.work);
	struct cflru_cache *cache = journal->cache;
	bool due;

	mutex_lock(&journal->commit_lock);
	spin_lock_irq(&cache->lock);
	due = !cflru_commit_delay(cache);
	if (!due)
		cflru_arm_commit(cache);
	spin_unlock_irq(&cache->lock);

	if (due)
		cflru_commit_locked(cache);
	mutex_unlock(&journal->commit_lock);
}

/* A gated write-back needs a commit, so the wait is made without the commits' lock. */
void cflru_quiesce(struct cflru_cache *cache)
{
	bool writing;

	lockdep_assert_held(&cache->slow_lock);
	for (;;) {
		spin_lock_irq(&cache->lock);
		wait_event_lock_irq(cache->slow_wait, !cflru_nr_writing(cache), cache->lock);
		spin_unlock_irq(&cache->lock);
		if (!cache->journal)
			return;

		mutex_lock(&cache->journal->commit_lock);
		spin_lock_irq(&cache->lock);
		writing = cflru_nr_writing(cache);
		spin_unlock_irq(&cache->lock);
		if (!writing)
			return;
		mutex_unlock(&cache->journal->commit_lock);
	}
}

void cflru_unquiesce(struct cflru_cache *cache)
{
	if (cache->journal)
		mutex_unlock(&cache->journal->commit_lock);
}
