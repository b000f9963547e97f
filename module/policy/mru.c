// SPDX-License-Identifier: GPL-2.0-only
/* MRU: evict the block that was used last. It suits a loop that is longer than the cache. */
#include "lru.h"
#include "types.h"

static u32 mru_evict(struct cflru_policy *policy)
{
	u32 victim = container_of(policy, struct cflru_lru, policy)->list.head;

	cflru_lru_remove(policy, victim);
	return victim;
}

const struct cflru_policy_type cflru_policy_mru = {
	.name = "mru",
	.size = sizeof(struct cflru_lru),
	.init = cflru_lru_init,
	.hit = cflru_lru_hit,
	.evict = mru_evict,
	.insert = cflru_lru_insert,
	.remove = cflru_lru_remove,
};
