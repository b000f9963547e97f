// SPDX-License-Identifier: GPL-2.0-only
#include "index.h"

int cflru_index_init(struct cflru_index *index, struct cflru_arena *arena, u32 size)
{
	u32 i;

	index->size = size;
	index->nodes = cflru_arena_alloc(arena, size, sizeof(*index->nodes));
	index->buckets = cflru_arena_alloc(arena, size, sizeof(*index->buckets));
	if (!index->nodes || !index->buckets)
		return -ENOMEM;

	for (i = 0; i < size; i++)
		index->buckets[i] = CFLRU_NONE;
	return 0;
}
