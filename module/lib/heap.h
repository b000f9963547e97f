/* SPDX-License-Identifier: GPL-2.0-only */
/* A binary min-heap of array indices, any of which can be taken out. */
#ifndef CFLRU_HEAP_H
#define CFLRU_HEAP_H

#include "arena.h"

struct cflru_heap {
	const u32 *keys; /* by id; see cflru_heap_update() if the members' order changes */
	const u64 *ties; /* by id: decides between equal keys, if the owner sets it */
	u32 *places; /* by id: where it is in @ids, or 0 */
	u32 *ids; /* from 1 to @count */
	u32 count;
};

/* For up to @limit members out of the ids below @nr_ids. Returns 0 or -ENOMEM. */
int cflru_heap_init(struct cflru_heap *heap, struct cflru_arena *arena, const u32 *keys, u32 nr_ids,
		    u32 limit);
void cflru_heap_add(struct cflru_heap *heap, u32 id);
void cflru_heap_del(struct cflru_heap *heap, u32 id);

/* Puts the member @id in its place, after a change to its key. */
void cflru_heap_update(struct cflru_heap *heap, u32 id);

static inline bool cflru_heap_has(const struct cflru_heap *heap, u32 id)
{
	return heap->count && heap->places[id];
}

/* The heap must not be empty. */
static inline u32 cflru_heap_min(const struct cflru_heap *heap)
{
	return heap->ids[1];
}

#endif
