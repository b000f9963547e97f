// SPDX-License-Identifier: GPL-2.0-only
#include <linux/sched/signal.h>

#include "buffer.h"

static u32 nr_pages(const struct cflru_cache *cache)
{
	return DIV_ROUND_UP(cache->dir.slots.count, CFLRU_BLOCKS_PER_PAGE);
}

int cflru_buffers_alloc(struct cflru_cache *cache)
{
	struct cflru_arena *arena = &cache->arena;
	u32 i;

	cache->buffers = cflru_arena_alloc(arena, cache->dir.slots.count, sizeof(*cache->buffers));
	cache->pages = cflru_arena_alloc(arena, nr_pages(cache), sizeof(*cache->pages));
	if (!cache->buffers || !cache->pages)
		return -ENOMEM;

	for (i = 0; i < nr_pages(cache); i++) {
		cache->pages[i] = alloc_page(CFLRU_GFP | __GFP_HIGHMEM | __GFP_ZERO);
		if (!cache->pages[i] || fatal_signal_pending(current))
			return -ENOMEM;
		cond_resched();
	}
	return 0;
}

/* The arrays go with the arena. */
void cflru_buffers_free(struct cflru_cache *cache)
{
	u32 i;

	for (i = 0; cache->pages && i < nr_pages(cache) && cache->pages[i]; i++) {
		__free_page(cache->pages[i]);
		cond_resched();
	}
}

static __always_inline void copy(char *block, struct bio *bio, struct bvec_iter *iter, bool in)
{
	char *data = block + cflru_iter_offset(iter);
	unsigned int left = cflru_iter_bytes(iter);

	/* Segments need not be whole sectors, so they cannot be trusted to count them. */
	iter->bi_sector += to_sector(left);
	while (left) {
		struct bio_vec segment = bio_iter_iovec(bio, *iter);

		segment.bv_len = min(segment.bv_len, left);
		if (in)
			memcpy_from_bvec(data, &segment);
		else
			memcpy_to_bvec(&segment, data);
		bvec_iter_advance_single(bio->bi_io_vec, iter, segment.bv_len);
		data += segment.bv_len;
		left -= segment.bv_len;
	}
}

void cflru_buffer_copy_in(struct cflru_cache *cache, u32 slot, struct bio *bio,
			  struct bvec_iter *iter)
{
	void *block = cflru_buffer_map(cache, slot);

	copy(block, bio, iter, true);
	kunmap_local(block);
	flush_dcache_page(cflru_buffer_page(cache, slot));
}

void cflru_buffer_copy_out(struct cflru_cache *cache, u32 slot, struct bio *bio,
			   struct bvec_iter *iter)
{
	void *block = cflru_buffer_map(cache, slot);

	copy(block, bio, iter, false);
	kunmap_local(block);
}

void cflru_block_copy(void *block, struct bio *bio, struct bvec_iter *iter)
{
	copy(block, bio, iter, op_is_write(bio_op(bio)));
}

static struct bio_list *waiters_of(struct cflru_cache *cache, u32 slot)
{
	return &cache->need_buffer[slot % CFLRU_WAIT_LISTS];
}

void cflru_buffer_wait(struct cflru_cache *cache, u32 slot, struct bio *bio)
{
	lockdep_assert_held(&cache->lock);
	cache->buffers[slot].state |= CFLRU_WAITERS;
	bio_list_add(waiters_of(cache, slot), bio);
}

void cflru_wake_bios(struct cflru_cache *cache, struct bio_list *list)
{
	lockdep_assert_held(&cache->lock);
	if (bio_list_empty(list))
		return;
	bio_list_merge(&cache->ready, list);
	bio_list_init(list);
	queue_work(cache->io_wq, &cache->ready_work);
}

void cflru_wake_slot_waiters(struct cflru_cache *cache)
{
	lockdep_assert_held(&cache->lock);
	if (!bio_list_empty(&cache->need_slot[READ]) || !bio_list_empty(&cache->need_slot[WRITE]))
		queue_work(cache->io_wq, &cache->ready_work);
}

void __cflru_buffer_settle(struct cflru_cache *cache, u32 slot)
{
	struct cflru_buffer *buffer = &cache->buffers[slot];
	struct cflru_dir *dir = &cache->dir;

	if (buffer->readers || (buffer->state & (CFLRU_COPY_IN | CFLRU_FILL)))
		return;

	if (unlikely(buffer->state & CFLRU_WAITERS)) {
		buffer->state &= ~CFLRU_WAITERS;
		cflru_wake_bios(cache, waiters_of(cache, slot));
		wake_up(&cache->slow_wait);
	}

	if (cflru_dir_is_resident(dir, slot) || cflru_dir_is_dirty(dir, slot) ||
	    (buffer->state & (CFLRU_WRITE | CFLRU_COMMIT)))
		return;
	buffer->valid = 0;
	cflru_dir_release(dir, slot);
	cflru_wake_slot_waiters(cache);
}
