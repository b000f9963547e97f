// SPDX-License-Identifier: GPL-2.0-only
/*
 * LIRS-WSR (Jung et al., ICCSA 2007): LIRS that holds on to dirty blocks. A block
 * that misses on a write enters as LIR, and a dirty LIR block gets a second chance
 * before it turns HIR.
 */
#include "lirs.h"
#include "parts/second-chance.h"
#include "types.h"

struct lirs_wsr {
	struct cflru_lirs lirs;
	struct cflru_chances chances;
};

static struct lirs_wsr *to_lirs_wsr(const struct cflru_policy *policy)
{
	return container_of(policy, struct lirs_wsr, lirs.policy);
}

static bool lirs_wsr_spare(struct cflru_policy *policy, u32 slot)
{
	return cflru_chances_spare(&to_lirs_wsr(policy)->chances, slot);
}

static int lirs_wsr_init(struct cflru_policy *policy)
{
	struct lirs_wsr *w = to_lirs_wsr(policy);

	w->lirs.spare = lirs_wsr_spare;
	if (cflru_lirs_init(policy))
		return -ENOMEM;
	return cflru_chances_init(&w->chances, policy);
}

static void lirs_wsr_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	cflru_chances_renew(&to_lirs_wsr(policy)->chances, slot);
	cflru_lirs_hit(policy, slot, write);
}

static bool lirs_wsr_miss(struct cflru_policy *policy, u64 block, bool write)
{
	cflru_lirs_miss(policy, block, write);
	to_lirs_wsr(policy)->lirs.returning |= write;
	return true;
}

static void lirs_wsr_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	cflru_chances_renew(&to_lirs_wsr(policy)->chances, slot);
	cflru_lirs_insert(policy, slot, write);
}

const struct cflru_policy_type cflru_policy_lirs_wsr = {
	.name = "lirs-wsr",
	.size = sizeof(struct lirs_wsr),
	.init = lirs_wsr_init,
	.hit = lirs_wsr_hit,
	.miss = lirs_wsr_miss,
	.evict = cflru_lirs_evict,
	.insert = lirs_wsr_insert,
	.remove = cflru_lirs_remove,
	.list_name = cflru_lirs_list_name,
};
