// SPDX-License-Identifier: GPL-2.0-only
#include "heap.h"

int cflru_heap_init(struct cflru_heap *heap, struct cflru_arena *arena, const u32 *keys, u32 nr_ids,
		    u32 limit)
{
	*heap = (struct cflru_heap){ .keys = keys };
	heap->places = cflru_arena_alloc(arena, nr_ids, sizeof(*heap->places));
	heap->ids = cflru_arena_alloc(arena, limit + 1, sizeof(*heap->ids));
	return heap->places && heap->ids ? 0 : -ENOMEM;
}

static bool before(const struct cflru_heap *heap, u32 a, u32 b)
{
	if (heap->keys[a] != heap->keys[b])
		return heap->keys[a] < heap->keys[b];
	return heap->ties && heap->ties[a] < heap->ties[b];
}

static void put(struct cflru_heap *heap, u32 place, u32 id)
{
	heap->ids[place] = id;
	heap->places[id] = place;
}

/* Moves the gap at @place up or down until @id fits there. */
static void sift(struct cflru_heap *heap, u32 place, u32 id)
{
	const u32 *ids = heap->ids;

	while (place > 1 && before(heap, id, ids[place / 2])) {
		put(heap, place, ids[place / 2]);
		place /= 2;
	}
	while (place * 2 <= heap->count) {
		u32 child = place * 2;

		if (child < heap->count && before(heap, ids[child + 1], ids[child]))
			child++;
		if (!before(heap, ids[child], id))
			break;
		put(heap, place, ids[child]);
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

void cflru_heap_update(struct cflru_heap *heap, u32 id)
{
	sift(heap, heap->places[id], id);
}
