// SPDX-License-Identifier: GPL-2.0-only
/*
 * AD-LRU (Jin et al., 2012): a cold list of the blocks seen once, and a hot list
 * of the others. The cold one gives the victim while it is above its minimum.
 * Either gives its oldest clean block, or else a dirty one by second chance.
 */
#include "parts/clean-first.h"
#include "parts/second-chance.h"

/* The cold list's minimum is the capacity divided by this. */
#define COLD_SHARE 10

struct ad {
	struct cflru_policy policy;
	struct cflru_clean_first cold;
	struct cflru_clean_first hot;
	struct cflru_chances chances;
	bool *is_hot; /* by slot */
};

static struct ad *to_ad(const struct cflru_policy *policy)
{
	return container_of(policy, struct ad, policy);
}

static int ad_init(struct cflru_policy *policy)
{
	struct ad *a = to_ad(policy);
	u32 capacity = policy->params.capacity;

	a->is_hot = cflru_policy_per_slot(policy, sizeof(*a->is_hot));
	if (!a->is_hot || cflru_clean_first_init(&a->cold, policy, capacity) ||
	    cflru_clean_first_init(&a->hot, policy, capacity))
		return -ENOMEM;
	return cflru_chances_init(&a->chances, policy);
}

static struct cflru_clean_first *list_of(struct ad *a, u32 slot)
{
	return a->is_hot[slot] ? &a->hot : &a->cold;
}

static void add(struct ad *a, u32 slot, bool hot)
{
	a->is_hot[slot] = hot;
	cflru_chances_renew(&a->chances, slot);
	cflru_clean_first_add(list_of(a, slot), slot);
}

static void ad_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_del(list_of(to_ad(policy), slot), slot);
}

static void ad_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	ad_remove(policy, slot);
	add(to_ad(policy), slot, true);
}

static u32 choose_dirty(struct ad *a, struct cflru_clean_first *list)
{
	for (;;) {
		u32 tail = cflru_clean_first_tail(list);

		if (!cflru_chances_spare(&a->chances, tail))
			return tail;
		cflru_clean_first_del(list, tail);
		cflru_clean_first_add(list, tail);
	}
}

static u32 ad_evict(struct cflru_policy *policy)
{
	struct ad *a = to_ad(policy);
	u32 capacity = policy->params.capacity;
	struct cflru_clean_first *list = &a->hot;
	u32 victim;

	if (cflru_clean_first_count(&a->cold) > capacity / COLD_SHARE ||
	    !cflru_clean_first_count(&a->hot))
		list = &a->cold;

	victim = cflru_clean_first_find(list, capacity);
	if (victim == CFLRU_NONE)
		victim = choose_dirty(a, list);
	cflru_clean_first_del(list, victim);
	return victim;
}

static void ad_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	add(to_ad(policy), slot, false);
}

static void ad_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_changed(list_of(to_ad(policy), slot), slot);
}

static const char *ad_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_ad(policy)->is_hot[slot] ? "hot" : "cold";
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
