/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Clean-first lists
 *
 * An LRU queue that can name its oldest clean block, and tell whether that lies
 * within a window. The clean blocks are the barred ones, and a heap orders the
 * bundles that have any. The edge is the bundle in which the window ended at the
 * last search. It is moved from there, so a search mostly takes no step at all.
 */
#ifndef CFLRU_CLEAN_FIRST_H
#define CFLRU_CLEAN_FIRST_H

#include "../../lib/heap.h"
#include "queue.h"

struct cflru_clean_first {
	const struct cflru_slots *slots;
	struct cflru_queue queue;
	struct cflru_heap with_clean; /* bundles, by stamp */
	u32 edge; /* a bundle, or CFLRU_NONE */
	u32 inside; /* members, from the tail up to and including @edge */
};

/* Returns 0 or -ENOMEM. */
int cflru_clean_first_init(struct cflru_clean_first *list, struct cflru_policy *policy,
			   struct cflru_bundles *bundles);

/*
 * Returns the oldest clean block among the @window oldest, or CFLRU_NONE. The owner may turn
 * the queue while it has no clean block, provided that no @window is less than its length.
 */
u32 cflru_clean_first_find(struct cflru_clean_first *list, u32 window);

/* To be told of each member that turns clean or dirty in place. */
void cflru_clean_first_changed(struct cflru_clean_first *list, u32 slot);

static __always_inline void cflru_clean_first_add(struct cflru_clean_first *list, u32 slot,
						  u32 chances)
{
	u32 barred = cflru_barred_if_clean(list->slots, slot), id;

	cflru_queue_add(&list->queue, slot, chances | barred);
	id = list->queue.list.head;
	list->inside += id == list->edge;
	if (unlikely(list->queue.bundles->all[id].barred ==
		     cflru_bundle_bit(list->queue.bundles, slot)))
		cflru_heap_add(&list->with_clean, id);
}

static inline void cflru_clean_first_del(struct cflru_clean_first *list, u32 slot)
{
	struct cflru_bundles *bundles = list->queue.bundles;
	u32 id = cflru_bundle_id(bundles, slot);
	u64 bit = cflru_bundle_bit(bundles, slot);

	if (list->inside)
		list->inside -= bundles->stamps[id] <= bundles->stamps[list->edge];
	if (unlikely(bundles->all[id].barred == bit))
		cflru_heap_del(&list->with_clean, id);
	cflru_queue_take(bundles, id, bit);
}

#endif
