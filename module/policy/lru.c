// SPDX-License-Identifier: GPL-2.0-only
/* LRU: evict the block that was used the longest ago. */
#include "lru.h"

static struct cflru_list *list_of(struct cflru_policy *policy)
{
	return &container_of(policy, struct cflru_lru, policy)->list;
}

int cflru_lru_init(struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));

	cflru_list_init(list_of(policy), links);
	return links ? 0 : -ENOMEM;
}

void cflru_lru_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_list_move_head(list_of(policy), slot);
}

u32 cflru_lru_evict(struct cflru_policy *policy)
{
	return cflru_list_pop_tail(list_of(policy));
}

void cflru_lru_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_list_add_head(list_of(policy), slot);
}

void cflru_lru_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_list_del(list_of(policy), slot);
}

const struct cflru_policy_type cflru_policy_lru = {
	.name = "lru",
	.size = sizeof(struct cflru_lru),
	.init = cflru_lru_init,
	.hit = cflru_lru_hit,
	.evict = cflru_lru_evict,
	.insert = cflru_lru_insert,
	.remove = cflru_lru_remove,
};
