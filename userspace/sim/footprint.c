// SPDX-License-Identifier: GPL-2.0-only
#include "footprint.h"

/* On a smaller device, rounding the spare area to whole erase blocks would distort it. */
#define MIN_ERASE_BLOCKS 256U

void footprint_init(struct footprint *footprint, const struct cflru_nand_config *config)
{
	*footprint = (struct footprint){ .shift = ilog2(cflru_nand_erase_size(config)) };
}

void footprint_free(struct footprint *footprint)
{
	cflru_arena_free(&footprint->arena);
}

static int grow(struct footprint *footprint)
{
	struct cflru_arena arena = {};
	struct cflru_index index;
	u32 size, id;

	if (check_mul_overflow(footprint->count, 2U, &size) ||
	    cflru_index_init(&index, &arena, max(size, MIN_ERASE_BLOCKS))) {
		cflru_arena_free(&arena);
		return -ENOMEM;
	}
	for (id = 0; id < footprint->count; id++)
		cflru_index_add(&index, id, cflru_index_key(&footprint->index, id));

	cflru_arena_free(&footprint->arena);
	footprint->arena = arena;
	footprint->index = index;
	return 0;
}

static u32 find_id(const struct footprint *footprint, u64 block)
{
	if (!footprint->count)
		return CFLRU_NONE;
	return cflru_index_find(&footprint->index, block >> footprint->shift);
}

int footprint_add(struct footprint *footprint, u64 block)
{
	if (find_id(footprint, block) != CFLRU_NONE)
		return 0;
	if (footprint->count == footprint->index.size && grow(footprint))
		return -ENOMEM;
	cflru_index_add(&footprint->index, footprint->count++, block >> footprint->shift);
	return 0;
}

u64 footprint_size(const struct footprint *footprint)
{
	return (u64)max(footprint->count, MIN_ERASE_BLOCKS) << footprint->shift;
}

bool footprint_find(const struct footprint *footprint, u64 block, u64 *packed)
{
	u32 id = find_id(footprint, block);

	if (id == CFLRU_NONE)
		return false;
	*packed = (u64)id << footprint->shift | (block & (BIT_ULL(footprint->shift) - 1));
	return true;
}
