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
	map_exit(&footprint->places);
}

void footprint_add(struct footprint *footprint, u64 block)
{
	u64 *place = map_at(&footprint->places, block >> footprint->shift);

	if (!*place)
		*place = footprint->places.used;
}

u64 footprint_size(const struct footprint *footprint)
{
	return max_t(u64, footprint->places.used, MIN_ERASE_BLOCKS) << footprint->shift;
}

bool footprint_find(const struct footprint *footprint, u64 block, u64 *packed)
{
	u64 place = map_get(&footprint->places, block >> footprint->shift);

	if (!place)
		return false;
	*packed = (place - 1) << footprint->shift | (block & (BIT_ULL(footprint->shift) - 1));
	return true;
}
