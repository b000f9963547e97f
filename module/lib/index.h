/* SPDX-License-Identifier: GPL-2.0-only */
/* A chained hash table from 64-bit keys to array indices, of fixed size. */
#ifndef CFLRU_INDEX_H
#define CFLRU_INDEX_H

#include "arena.h"

struct cflru_index_node {
	u64 key;
	u32 next;
} __packed;

struct cflru_index {
	struct cflru_index_node *nodes;
	u32 *buckets;
	u32 size;
};

/* Makes room for the ids below @size, which is at least 1. */
int cflru_index_init(struct cflru_index *index, struct cflru_arena *arena, u32 size);

static inline u64 cflru_index_key(const struct cflru_index *index, u32 id)
{
	return index->nodes[id].key;
}

static inline u32 *cflru_index_bucket(const struct cflru_index *index, u64 key)
{
	return &index->buckets[reciprocal_scale(hash_64(key, 32), index->size)];
}

/* Returns the id that holds @key, or CFLRU_NONE. */
static inline u32 cflru_index_find(const struct cflru_index *index, u64 key)
{
	u32 id = *cflru_index_bucket(index, key);

	while (id != CFLRU_NONE && index->nodes[id].key != key)
		id = index->nodes[id].next;
	return id;
}

/* Neither @id nor @key may be in the index already. */
static inline void cflru_index_add(struct cflru_index *index, u32 id, u64 key)
{
	u32 *bucket = cflru_index_bucket(index, key);

	index->nodes[id].key = key;
	index->nodes[id].next = *bucket;
	*bucket = id;
}

static inline void cflru_index_del(struct cflru_index *index, u32 id)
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

#endif
