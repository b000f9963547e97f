// SPDX-License-Identifier: GPL-2.0-only
#include <linux/blkdev.h>
#include <linux/highmem.h>

#include "buffer.h"
#include "failure.h"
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

static bool overlap(const struct cflru_cache *a, const struct cflru_cache *b)
{
	return a->dev->bdev->bd_disk == b->dev->bdev->bd_disk &&
	       disk_start(a) < disk_start(b) + b->ti->len &&
	       disk_start(b) < disk_start(a) + a->ti->len;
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

	if (cache->read_only || cache->dev->bdev != old->dev->bdev || cache->start != old->start ||
	    (block << CFLRU_SECTOR_BITS) + fls(old->buffers[from].valid) > cache->ti->len)
		return false;

	spin_lock_irq(&cache->lock);
	slot = cflru_dir_claim(&cache->dir, block);
	if (slot != CFLRU_NONE) {
		cache->buffers[slot].valid = old->buffers[from].valid;
		cflru_mark_failed(cache, slot);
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

static void take_dirty_blocks(struct cflru_cache *cache, struct cflru_cache *old)
{
	u32 slot;

	mutex_lock(&cache->slow_lock);
	cflru_medium_inherit(cache, old);
	cache->lost |= old->lost;
	cache->just_lost |= old->just_lost;
	cache->flush_failed |= old->flush_failed;
	for (slot = 0; slot < old->dir.slots.count && old->dir.slots.dirty.count; slot++) {
		if (cflru_dir_is_dirty(&old->dir, slot) && !take_block(cache, old, slot))
			cache->lost = true;
		cond_resched();
	}
	mutex_unlock(&cache->slow_lock);
}

void cflru_inherit(struct cflru_cache *cache)
{
	struct cflru_cache *old;

	mutex_lock(&caches_lock);
	list_for_each_entry(old, &caches, registry)
		if (take_turns(cache, old) &&
		    (overlap(cache, old) || same_place(cache->ti, old->ti)))
			take_dirty_blocks(cache, old);
	mutex_unlock(&caches_lock);
}
