// SPDX-License-Identifier: GPL-2.0-only
#include "heap.h"

int cflru_heap_init(struct cflru_heap *heap, struct cflru_arena *arena, const u32 *keys, u32 nr_ids,
		    u32 limit)
{
	heap->keys = keys;
	heap->places = cflru_arena_alloc(arena, nr_ids, sizeof(*heap->places));
	heap->ids = cflru_arena_alloc(arena, limit + 1, sizeof(*heap->ids));
	heap->count = 0;
	return heap->places && heap->ids ? 0 : -ENOMEM;
}

static u32 key_at(const struct cflru_heap *heap, u32 place)
{
	return heap->keys[heap->ids[place]];
}

static void put(struct cflru_heap *heap, u32 place, u32 id)
{
	heap->ids[place] = id;
	heap->places[id] = place;
}

/* Moves the gap at @place up or down until @id fits there. */
static void sift(struct cflru_heap *heap, u32 place, u32 id)
{
	u32 key = heap->keys[id];

	while (place > 1 && key < key_at(heap, place / 2)) {
		put(heap, place, heap->ids[place / 2]);
		place /= 2;
	}
	while (place * 2 <= heap->count) {
		u32 child = place * 2;

		if (child < heap->count && key_at(heap, child + 1) < key_at(heap, child))
			child++;
		if (key <= key_at(heap, child))
			break;
		put(heap, place, heap->ids[child]);
		place = child;
	}
	put(heap, place, id);
}

void cflru_heap_add(struct cflru_heap *heap, u32 id)
{
	sift(heap, ++heap->count, id);
}

void cflru_heap_del(struct cflru_heap *heap, u32 id)
{
	u32 last = heap->ids[heap->count--];

	if (last != id)
		sift(heap, heap->places[id], last);
	heap->places[id] = 0;
}
