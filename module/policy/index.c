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

void cflru_index_add(struct cflru_index *index, u32 id, u64 key)
{
	u32 *bucket = cflru_index_bucket(index, key);

	index->nodes[id].key = key;
	index->nodes[id].next = *bucket;
	*bucket = id;
}

void cflru_index_del(struct cflru_index *index, u32 id)
{
	struct cflru_index_node *nodes = index->nodes;
	u32 *bucket = cflru_index_bucket(index, nodes[id].key);
	u32 before = *bucket;

	if (before == id) {
		*bucket = nodes[id].next;
		return;
	}
	while (nodes[before].next != id)
		before = nodes[before].next;
	nodes[before].next = nodes[id].next;
}
