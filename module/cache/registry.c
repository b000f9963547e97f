// SPDX-License-Identifier: GPL-2.0-only
#include <linux/blkdev.h>
#include <linux/random.h>

#include "buffer.h"
#include "failure.h"
#include "journal.h"
#include "medium.h"
#include "registry.h"

/* Nests outside the locks of any cache. */
static DEFINE_MUTEX(caches_lock);
static LIST_HEAD(caches);

/* Whether the two belong to the old and the new table of one device. */
static bool take_turns(const struct cflru_cache *a, const struct cflru_cache *b)
{
	return a->ti->table != b->ti->table &&
	       dm_table_get_md(a->ti->table) == dm_table_get_md(b->ti->table);
}

static sector_t disk_start(const struct cflru_cache *cache)
{
	return get_start_sect(cache->dev->bdev) + cache->start;
}

static sector_t disk_end(const struct cflru_cache *cache)
{
	const struct cflru_journal_header *header;

	if (!cache->journal)
		return disk_start(cache) + cache->ti->len;
	header = &cache->journal->header;
	return disk_start(cache) + ((header->start + header->blocks) << CFLRU_SECTOR_BITS);
}

static bool overlap(const struct cflru_cache *a, const struct cflru_cache *b)
{
	return a->dev->bdev->bd_disk == b->dev->bdev->bd_disk && disk_start(a) < disk_end(b) &&
	       disk_start(b) < disk_end(a);
}

int cflru_register(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_cache *other;
	int r = 0;

	mutex_lock(&caches_lock);
	list_for_each_entry(other, &caches, registry) {
		if (overlap(cache, other) && !take_turns(cache, other)) {
			cflru_refuse(error, "Device %s is already cached by %s", cache->dev->name,
				     cflru_name(other));
			r = -EBUSY;
		}
	}
	if (!r)
		list_add(&cache->registry, &caches);
	mutex_unlock(&caches_lock);
	return r;
}

void cflru_unregister(struct cflru_cache *cache)
{
	mutex_lock(&caches_lock);
	list_del_init(&cache->registry);
	mutex_unlock(&caches_lock);
}

static bool same_home(const struct cflru_cache *a, const struct cflru_cache *b)
{
	return a->dev->bdev == b->dev->bdev && a->start == b->start;
}

bool cflru_find_journal_in_use(const struct cflru_cache *cache, struct cflru_journal_header *header)
{
	const struct cflru_cache *old;
	bool found = false;

	mutex_lock(&caches_lock);
	list_for_each_entry(old, &caches, registry) {
		if (take_turns(cache, old) && same_home(cache, old) &&
		    old->config.journal == cache->config.journal) {
			*header = old->journal->header;
			found = true;
		}
	}
	mutex_unlock(&caches_lock);
	return found;
}

/* Whether the two serve some of the same sectors of their device, over whatever disks. */
static bool same_place(const struct dm_target *a, const struct dm_target *b)
{
	return a->begin < b->begin + b->len && b->begin < a->begin + a->len;
}

/* Both are suspended, so nothing else uses their buffers. */
static bool take_block(struct cflru_cache *cache, struct cflru_cache *old, u32 from)
{
	u64 block = cflru_dir_block(&old->dir, from);
	u32 slot;

	if (cache->read_only || !same_home(cache, old) ||
	    (block << CFLRU_SECTOR_BITS) + fls(old->buffers[from].valid) > cache->ti->len)
		return false;

	spin_lock_irq(&cache->lock);
	slot = cflru_dir_claim(&cache->dir, block);
	if (slot != CFLRU_NONE) {
		cache->buffers[slot].valid = old->buffers[from].valid;
		cflru_mark_failed(cache, slot);
		if (cache->journalling)
			cflru_ledger_adopt(cflru_ledger(cache), slot,
					   &cflru_ledger(old)->notes[from]);
	}
	spin_unlock_irq(&cache->lock);
	if (slot == CFLRU_NONE)
		return false;

	memcpy_page(cflru_buffer_page(cache, slot), cflru_buffer_offset(slot),
		    cflru_buffer_page(old, from), cflru_buffer_offset(from), CFLRU_BLOCK_SIZE);
	flush_dcache_page(cflru_buffer_page(cache, slot));

	spin_lock_irq(&old->lock);
	cflru_dir_forget(&old->dir, from);
	spin_unlock_irq(&old->lock);
	return true;
}

/* For an old cache whose journal could not be put to rest. Returns whether that worked. */
static bool take_journal(struct cflru_cache *cache, struct cflru_cache *old)
{
	bool taken;

	if (!cache->config.journal || cache->read_only || !same_home(cache, old))
		return false;

	mutex_lock(&cache->journal->commit_lock);
	taken = cflru_journal_inherit(&cache->journal->core, &old->journal->core, get_random_u64());
	spin_lock_irq(&cache->lock);
	cache->journalling = taken;
	cache->journal->retry_at = taken ? get_jiffies_64() : 0;
	cache->journal->changed_at = taken ? old->journal->changed_at : 0;
	spin_unlock_irq(&cache->lock);
	mutex_unlock(&cache->journal->commit_lock);
	return taken;
}

static void take_over(struct cflru_cache *cache, struct cflru_cache *old)
{
	bool needs_journal = old->journalling && !cflru_journal_is_idle(&old->journal->core);
	bool whole;
	u32 slot;

	mutex_lock(&cache->slow_lock);
	cflru_medium_inherit(cache, old);
	whole = !needs_journal || take_journal(cache, old);
	for (slot = 0; slot < old->dir.slots.count && old->dir.slots.dirty.count; slot++) {
		if (cflru_dir_is_dirty(&old->dir, slot) && !take_block(cache, old, slot))
			whole = false;
		cond_resched();
	}
	cache->lost |= old->lost || !whole;
	cache->just_lost |= old->just_lost;
	cache->flush_failed |= old->flush_failed;

	/* Home is stale wherever the journal has more, and only recovery can read that. */
	if (needs_journal && !whole && overlap(cache, old))
		cflru_medium_conflict(cache);
	else if (needs_journal && whole)
		old->journalling = false;
	mutex_unlock(&cache->slow_lock);
}

void cflru_inherit(struct cflru_cache *cache)
{
	struct cflru_cache *old;

	mutex_lock(&caches_lock);
	list_for_each_entry(old, &caches, registry)
		if (take_turns(cache, old) &&
		    (overlap(cache, old) || same_place(cache->ti, old->ti)))
			take_over(cache, old);
	mutex_unlock(&caches_lock);
}
