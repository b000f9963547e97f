/* SPDX-License-Identifier: GPL-2.0-only */
/* The buffers: their memory, copying to and from them, and waiting for them. */
#ifndef CFLRU_BUFFER_H
#define CFLRU_BUFFER_H

#include <linux/highmem.h>

#include "cache.h"

int cflru_buffers_alloc(struct cflru_cache *cache);
void cflru_buffers_free(struct cflru_cache *cache);

/* Copy what @iter has left of its first block, and advance it. */
void cflru_buffer_copy_in(struct cflru_cache *cache, u32 slot, struct bio *bio,
			  struct bvec_iter *iter);
void cflru_buffer_copy_out(struct cflru_cache *cache, u32 slot, struct bio *bio,
			   struct bvec_iter *iter);

/* The same for a @block that is no buffer, in the direction of @bio. */
void cflru_block_copy(void *block, struct bio *bio, struct bvec_iter *iter);

/* Parks @bio until the next change to @slot. */
void cflru_buffer_wait(struct cflru_cache *cache, u32 slot, struct bio *bio);

/* Has the bios in @list taken up again. */
void cflru_wake_bios(struct cflru_cache *cache, struct bio_list *list);

/* Tells the bios that need a slot that one is free, or that none may ever be. */
void cflru_wake_slot_waiters(struct cflru_cache *cache);

void __cflru_buffer_settle(struct cflru_cache *cache, u32 slot);

/* Call this after each change to @slot. Wakes its waiters, and frees it if it is done with. */
static inline void cflru_buffer_settle(struct cflru_cache *cache, u32 slot)
{
	u8 state = cache->buffers[slot].state;

	lockdep_assert_held(&cache->lock);
	if ((state & CFLRU_WAITERS) ||
	    !((state & CFLRU_WRITE) || cflru_dir_is_resident(&cache->dir, slot)))
		__cflru_buffer_settle(cache, slot);
}

static inline void cflru_chain_add(struct cflru_cache *cache, struct cflru_chain *chain, u32 slot)
{
	if (chain->count++)
		cache->buffers[chain->last].next = slot;
	else
		chain->first = slot;
	chain->last = slot;
}

static inline u32 cflru_chain_pop(struct cflru_cache *cache, struct cflru_chain *chain)
{
	u32 slot = chain->first;

	chain->first = cache->buffers[slot].next;
	chain->count--;
	return slot;
}

static inline struct page *cflru_buffer_page(const struct cflru_cache *cache, u32 slot)
{
	return cache->pages[slot / CFLRU_BLOCKS_PER_PAGE];
}

static inline unsigned int cflru_buffer_offset(u32 slot)
{
	return slot % CFLRU_BLOCKS_PER_PAGE * CFLRU_BLOCK_SIZE;
}

/* Undo it with kunmap_local(). */
static inline void *cflru_buffer_map(const struct cflru_cache *cache, u32 slot)
{
	return kmap_local_page(cflru_buffer_page(cache, slot)) + cflru_buffer_offset(slot);
}

static inline bool cflru_buffer_is_busy(const struct cflru_buffer *buffer)
{
	return buffer->readers ||
	       (buffer->state & (CFLRU_COPY_IN | CFLRU_FILL | CFLRU_WRITE | CFLRU_COMMIT));
}

/* The sectors that @block has: the target's last block may be a short one. */
static inline u8 cflru_block_sectors(const struct cflru_cache *cache, u64 block)
{
	sector_t left = cache->ti->len - (block << CFLRU_SECTOR_BITS);

	return left >= CFLRU_SECTORS_PER_BLOCK ? CFLRU_ALL_SECTORS : BIT(left) - 1;
}

/* Where @iter stands in its block, in bytes. */
static inline unsigned int cflru_iter_offset(const struct bvec_iter *iter)
{
	return to_bytes(iter->bi_sector & (CFLRU_SECTORS_PER_BLOCK - 1));
}

/* How many bytes of that block it covers. */
static inline unsigned int cflru_iter_bytes(const struct bvec_iter *iter)
{
	return min(iter->bi_size, CFLRU_BLOCK_SIZE - cflru_iter_offset(iter));
}

/* The same, as a mask of sectors. */
static inline u8 cflru_iter_sectors(const struct bvec_iter *iter)
{
	return (BIT(to_sector(cflru_iter_bytes(iter))) - 1) << to_sector(cflru_iter_offset(iter));
}

#endif
