// SPDX-License-Identifier: GPL-2.0-only
/*
 * LIRS-WSR (Jung et al., ICCSA 2007): LIRS that holds on to dirty blocks. A block
 * that misses on a write enters as LIR, and a dirty LIR block gets a second chance
 * before it turns HIR.
 */
#include "lirs.h"
#include "types.h"

static struct cflru_lirs *to_lirs(const struct cflru_policy *policy)
{
	return container_of(policy, struct cflru_lirs, policy);
}

static int lirs_wsr_init(struct cflru_policy *policy)
{
	to_lirs(policy)->spares_dirty = true;
	return cflru_lirs_init(policy);
}

static bool lirs_wsr_miss(struct cflru_policy *policy, u64 block, bool write)
{
	cflru_lirs_miss(policy, block, write);
	to_lirs(policy)->returning |= write;
	return true;
}

static void lirs_wsr_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	cflru_toggle_barred(&to_lirs(policy)->bundles, slot);
}

const struct cflru_policy_type cflru_policy_lirs_wsr = {
	.name = "lirs-wsr",
	.size = sizeof(struct cflru_lirs),
	.init = lirs_wsr_init,
	.hit = cflru_lirs_hit,
	.miss = lirs_wsr_miss,
	.evict = cflru_lirs_evict,
	.insert = cflru_lirs_insert,
	.remove = cflru_lirs_remove,
	.dirty_changed = lirs_wsr_dirty_changed,
	.list_name = cflru_lirs_list_name,
};
