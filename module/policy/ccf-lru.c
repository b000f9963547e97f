// SPDX-License-Identifier: GPL-2.0-only
/*
 * CCF-LRU (Li et al., 2009): cold clean blocks go first. A block that was read
 * once is on the cold-clean list, and every other on the mixed list. When the
 * first is empty, a scan of the second refills it with the clean blocks that it
 * meets on its way to a dirty one that has had its second chance.
 */
#include "parts/second-chance.h"
#include "parts/tiers.h"

struct ccf {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* the cold-clean and the mixed list */
	struct cflru_chances chances;
};

static struct ccf *to_ccf(const struct cflru_policy *policy)
{
	return container_of(policy, struct ccf, policy);
}

static int ccf_init(struct cflru_policy *policy)
{
	struct ccf *c = to_ccf(policy);

	if (cflru_tiers_init(&c->tiers, policy))
		return -ENOMEM;
	return cflru_chances_init(&c->chances, policy);
}

static void ccf_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct ccf *c = to_ccf(policy);

	cflru_chances_renew(&c->chances, slot);
	cflru_tiers_move(&c->tiers, slot, true);
}

static u32 ccf_evict(struct cflru_policy *policy)
{
	struct ccf *c = to_ccf(policy);
	struct cflru_list *cold = &c->tiers.probation, *mixed = &c->tiers.proven;

	if (cold->count)
		return cflru_list_pop_tail(cold);

	while (mixed->count) {
		u32 slot = cflru_chances_scan(&c->chances, mixed);

		if (cflru_slot_is_dirty(policy->slots, slot))
			return cflru_list_pop_tail(mixed);
		cflru_tiers_move(&c->tiers, slot, false);
	}
	return cflru_list_pop_tail(cold);
}

static void ccf_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct ccf *c = to_ccf(policy);

	cflru_chances_renew(&c->chances, slot);
	cflru_tiers_add(&c->tiers, slot, cflru_slot_is_dirty(policy->slots, slot));
}

static void ccf_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_ccf(policy)->tiers, slot);
}

/* A block on the cold-clean list has turned dirty, so it moves to the mixed list. */
static void ccf_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	struct cflru_tiers *tiers = &to_ccf(policy)->tiers;

	if (!tiers->is_proven[slot])
		cflru_tiers_move(tiers, slot, true);
}

static const char *ccf_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_ccf(policy)->tiers.is_proven[slot] ? "mixed" : "cold-clean";
}

const struct cflru_policy_type cflru_policy_ccf_lru = {
	.name = "ccf-lru",
	.size = sizeof(struct ccf),
	.init = ccf_init,
	.hit = ccf_hit,
	.evict = ccf_evict,
	.insert = ccf_insert,
	.remove = ccf_remove,
	.dirty_changed = ccf_dirty_changed,
	.list_name = ccf_list_name,
};
