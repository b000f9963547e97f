/* SPDX-License-Identifier: GPL-2.0-only */
/* An array that starts as zeroes and takes memory only where it is provided for. */
#ifndef CFLRU_NAND_SPARSE_H
#define CFLRU_NAND_SPARSE_H

#include "../lib/arena.h"

/* Memory is taken in chunks of this many bytes. */
#define CFLRU_SPARSE_CHUNK 4096U
#define CFLRU_SPARSE_SHIFT ilog2(CFLRU_SPARSE_CHUNK)
#define CFLRU_SPARSE_INDICES (CFLRU_SPARSE_CHUNK / (u32)sizeof(u32))

/* What the arrays of one device have taken, and who says whether they may take more. */
struct cflru_sparse_budget {
	bool (*may_allocate)(u64 bytes); /* optional */
	u64 bytes;
};

struct cflru_sparse {
	struct cflru_sparse_budget *budget;
	void **chunks;
	u32 nr_chunks;
	u32 item_size;
};

/* @item_size is a power of two, up to a chunk. Returns 0 or -ENOMEM. */
int cflru_sparse_init(struct cflru_sparse *array, struct cflru_arena *arena,
		      struct cflru_sparse_budget *budget, u32 count, u32 item_size);

/* Also takes an array that is all zeroes. */
void cflru_sparse_free(struct cflru_sparse *array);

/* Gives memory to @count items from @first. Returns 0 or -ENOMEM. */
int cflru_sparse_provide(struct cflru_sparse *array, u32 first, u32 count);

/* Returns NULL if the item has no memory. */
static inline void *cflru_sparse_find(const struct cflru_sparse *array, u32 index)
{
	u64 offset = (u64)index * array->item_size;
	char *chunk = array->chunks[offset >> CFLRU_SPARSE_SHIFT];

	return chunk ? chunk + (offset & (CFLRU_SPARSE_CHUNK - 1)) : NULL;
}

/* An array of u32 holds indices plus one, so that untouched items are CFLRU_NONE. */
static inline u32 cflru_sparse_get(const struct cflru_sparse *array, u32 index)
{
	const u32 *item = cflru_sparse_find(array, index);

	return item ? *item - 1 : CFLRU_NONE;
}

/* The item must have memory. */
static inline void cflru_sparse_set(struct cflru_sparse *array, u32 index, u32 value)
{
	u32 *chunk = array->chunks[index / CFLRU_SPARSE_INDICES];

	chunk[index % CFLRU_SPARSE_INDICES] = value + 1;
}

#endif
