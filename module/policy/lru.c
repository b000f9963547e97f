// SPDX-License-Identifier: GPL-2.0-only
/* LRU: evict the block that was used the longest ago. */
#include "policy.h"

struct lru {
	struct cflru_policy policy;
	struct cflru_list list;
};

static struct cflru_list *list_of(struct cflru_policy *policy)
{
	return &container_of(policy, struct lru, policy)->list;
}

static int lru_init(struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));

	cflru_list_init(list_of(policy), links);
	return links ? 0 : -ENOMEM;
}

static void lru_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_list_move_head(list_of(policy), slot);
}

static u32 lru_evict(struct cflru_policy *policy)
{
	return cflru_list_pop_tail(list_of(policy));
}

static void lru_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_list_add_head(list_of(policy), slot);
}

static void lru_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_list_del(list_of(policy), slot);
}

const struct cflru_policy_type cflru_policy_lru = {
	.name = "lru",
	.size = sizeof(struct lru),
	.init = lru_init,
	.hit = lru_hit,
	.evict = lru_evict,
	.insert = lru_insert,
	.remove = lru_remove,
};
