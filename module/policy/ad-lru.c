// SPDX-License-Identifier: GPL-2.0-only
/*
 * AD-LRU (Jin et al., 2012): a cold list of the blocks seen once, and a hot list
 * of the others. The cold one gives the victim while it is above its minimum.
 * Either gives its oldest clean block, or else a dirty one by second chance.
 */
#include "parts/clean-first.h"

/* The cold list's minimum is the capacity divided by this. */
#define COLD_SHARE 10

struct ad {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_clean_first cold;
	struct cflru_clean_first hot;
};

static struct ad *to_ad(const struct cflru_policy *policy)
{
	return container_of(policy, struct ad, policy);
}

static int ad_init(struct cflru_policy *policy)
{
	struct ad *a = to_ad(policy);

	if (cflru_bundles_init(&a->bundles, policy, policy->params.capacity) ||
	    cflru_clean_first_init(&a->cold, policy, &a->bundles))
		return -ENOMEM;
	return cflru_clean_first_init(&a->hot, policy, &a->bundles);
}

static struct cflru_clean_first *list_of(const struct ad *a, u32 slot)
{
	return container_of(cflru_queue_of(&a->bundles, slot), struct cflru_clean_first, queue);
}

static void ad_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_del(list_of(to_ad(policy), slot), slot);
}

static void ad_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	ad_remove(policy, slot);
	cflru_clean_first_add(&to_ad(policy)->hot, slot, 1);
}

static u32 ad_evict(struct cflru_policy *policy)
{
	struct ad *a = to_ad(policy);
	u32 capacity = policy->params.capacity;
	struct cflru_clean_first *list = &a->hot;
	u32 victim;

	if (a->cold.queue.count > capacity / COLD_SHARE || !a->hot.queue.count)
		list = &a->cold;

	victim = cflru_clean_first_find(list, capacity);
	if (victim == CFLRU_NONE) {
		cflru_queue_turn(&list->queue);
		victim = cflru_queue_tail(&list->queue);
	}
	cflru_clean_first_del(list, victim);
	return victim;
}

static void ad_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_clean_first_add(&to_ad(policy)->cold, slot, 1);
}

static void ad_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_changed(list_of(to_ad(policy), slot), slot);
}

static const char *ad_list_name(const struct cflru_policy *policy, u32 slot)
{
	const struct ad *a = to_ad(policy);

	return list_of(a, slot) == &a->hot ? "hot" : "cold";
}

const struct cflru_policy_type cflru_policy_ad_lru = {
	.name = "ad-lru",
	.size = sizeof(struct ad),
	.init = ad_init,
	.hit = ad_hit,
	.evict = ad_evict,
	.insert = ad_insert,
	.remove = ad_remove,
	.dirty_changed = ad_dirty_changed,
	.list_name = ad_list_name,
};
