// SPDX-License-Identifier: GPL-2.0-only
/* LRU-WSR (Jung et al., 2008): LRU, with a second chance for dirty blocks. */
#include "lru.h"
#include "parts/second-chance.h"

struct wsr {
	struct cflru_lru lru;
	struct cflru_chances chances;
};

static struct wsr *to_wsr(const struct cflru_policy *policy)
{
	return container_of(policy, struct wsr, lru.policy);
}

static int wsr_init(struct cflru_policy *policy)
{
	if (cflru_lru_init(policy))
		return -ENOMEM;
	return cflru_chances_init(&to_wsr(policy)->chances, policy);
}

static void wsr_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	cflru_chances_renew(&to_wsr(policy)->chances, slot);
	cflru_lru_hit(policy, slot, write);
}

static u32 wsr_evict(struct cflru_policy *policy)
{
	struct wsr *w = to_wsr(policy);

	cflru_chances_scan(&w->chances, &w->lru.list);
	return cflru_lru_evict(policy);
}

static void wsr_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	cflru_chances_renew(&to_wsr(policy)->chances, slot);
	cflru_lru_insert(policy, slot, write);
}

const struct cflru_policy_type cflru_policy_lru_wsr = {
	.name = "lru-wsr",
	.size = sizeof(struct wsr),
	.init = wsr_init,
	.hit = wsr_hit,
	.evict = wsr_evict,
	.insert = wsr_insert,
	.remove = cflru_lru_remove,
};
