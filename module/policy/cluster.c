// SPDX-License-Identifier: GPL-2.0-only
#include "cluster.h"
#include "policy.h"

void cflru_write_cluster(struct cflru_dir *dir, u32 slot)
{
	const struct cflru_params *params = &dir->policy->params;
	u32 size = cflru_params_cluster(params);
	u64 block = cflru_dir_block(dir, slot);
	u32 place;
	u64 end;

	if (size <= 1) {
		cflru_dir_write_slot(dir, slot);
		return;
	}

	div_u64_rem(params->origin + block, size, &place);
	end = block + (size - place);
	for (block -= min_t(u64, place, block); block != end; block++) {
		slot = cflru_dir_find(dir, block);
		if (slot != CFLRU_NONE && cflru_dir_is_dirty(dir, slot))
			cflru_dir_write_slot(dir, slot);
	}
}
