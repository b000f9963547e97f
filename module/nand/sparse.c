// SPDX-License-Identifier: GPL-2.0-only
#include "sparse.h"

static u32 chunk_of(const struct cflru_sparse *array, u32 index)
{
	return (u64)index * array->item_size >> CFLRU_SPARSE_SHIFT;
}

int cflru_sparse_init(struct cflru_sparse *array, struct cflru_arena *arena,
		      struct cflru_sparse_budget *budget, u32 count, u32 item_size)
{
	array->budget = budget;
	array->item_size = item_size;
	array->nr_chunks = chunk_of(array, count) + 1;
	array->chunks = cflru_arena_alloc(arena, array->nr_chunks, sizeof(*array->chunks));
	return array->chunks ? 0 : -ENOMEM;
}

void cflru_sparse_free(struct cflru_sparse *array)
{
	u32 i;

	for (i = 0; array->chunks && i < array->nr_chunks; i++) {
		kvfree(array->chunks[i]);
		cond_resched();
	}
}

int cflru_sparse_provide(struct cflru_sparse *array, u32 first, u32 count)
{
	struct cflru_sparse_budget *budget = array->budget;
	u32 i;

	for (i = chunk_of(array, first); i <= chunk_of(array, first + count - 1); i++) {
		if (array->chunks[i])
			continue;
		if (budget->may_allocate && !budget->may_allocate(CFLRU_SPARSE_CHUNK))
			return -ENOMEM;
		array->chunks[i] = kvzalloc(CFLRU_SPARSE_CHUNK, CFLRU_GFP);
		if (!array->chunks[i])
			return -ENOMEM;
		budget->bytes += CFLRU_SPARSE_CHUNK;
		cond_resched();
	}
	return 0;
}
