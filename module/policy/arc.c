// SPDX-License-Identifier: GPL-2.0-only
/*
 * ARC (Megiddo and Modha, FAST 2003). T1 holds the blocks seen once and T2 the
 * others; B1 and B2 are their ghosts. A miss on a ghost shows that its list was
 * too short, and moves the target size of T1 (the paper's p) accordingly.
 */
#include "parts/ghost.h"
#include "parts/tiers.h"

struct arc {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* T1 and T2 */
	struct cflru_ghosts b1;
	struct cflru_ghosts b2;
	u32 target;
	const struct cflru_ghosts *origin; /* of the block being admitted; NULL if it is new */
};

static struct arc *to_arc(const struct cflru_policy *policy)
{
	return container_of(policy, struct arc, policy);
}

static int arc_init(struct cflru_policy *policy)
{
	struct arc *a = to_arc(policy);
	u32 capacity = policy->params.capacity;

	if (cflru_tiers_init(&a->tiers, policy) ||
	    cflru_ghosts_init(&a->b1, &policy->arena, capacity))
		return -ENOMEM;
	return cflru_ghosts_init(&a->b2, &policy->arena, capacity);
}

static void arc_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_tiers_move(&to_arc(policy)->tiers, slot, true);
}

static bool arc_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct arc *a = to_arc(policy);
	u32 b1 = cflru_ghosts_count(&a->b1), b2 = cflru_ghosts_count(&a->b2);

	if (b1 && cflru_ghosts_take(&a->b1, block) != CFLRU_NONE) {
		u32 step = max(b2 / b1, 1U);

		a->origin = &a->b1;
		a->target = min(a->target + step, policy->params.capacity);
	} else if (b2 && cflru_ghosts_take(&a->b2, block) != CFLRU_NONE) {
		u32 step = max(b1 / b2, 1U);

		a->origin = &a->b2;
		a->target -= min(step, a->target);
	} else {
		a->origin = NULL;
	}
	return true;
}

static bool t1_must_give(const struct arc *a)
{
	u32 t1 = a->tiers.probation.count;

	if (!t1 || !a->tiers.proven.count)
		return t1;
	return t1 > a->target || (t1 == a->target && a->origin == &a->b2);
}

static u32 arc_evict(struct cflru_policy *policy)
{
	struct arc *a = to_arc(policy);
	bool from_t1 = t1_must_give(a);
	u32 victim = cflru_list_pop_tail(from_t1 ? &a->tiers.probation : &a->tiers.proven);

	cflru_ghosts_add(from_t1 ? &a->b1 : &a->b2, cflru_slot_block(policy->slots, victim));
	return victim;
}

/*
 * T1 and B1 may hold one capacity together, and all four lists two. The paper
 * sees to that before it evicts. Doing so last drops the same ghosts, and
 * also holds when discards have left the cache short of full.
 */
static void arc_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct arc *a = to_arc(policy);
	u32 room = policy->params.capacity;

	cflru_tiers_add(&a->tiers, slot, a->origin);
	room -= a->tiers.probation.count;
	cflru_ghosts_trim(&a->b1, room);
	room += policy->params.capacity - a->tiers.proven.count;
	cflru_ghosts_trim(&a->b2, room - cflru_ghosts_count(&a->b1));
}

static void arc_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_arc(policy)->tiers, slot);
}

static const char *arc_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_arc(policy)->tiers.is_proven[slot] ? "T2" : "T1";
}

const struct cflru_policy_type cflru_policy_arc = {
	.name = "arc",
	.size = sizeof(struct arc),
	.init = arc_init,
	.hit = arc_hit,
	.miss = arc_miss,
	.evict = arc_evict,
	.insert = arc_insert,
	.remove = arc_remove,
	.list_name = arc_list_name,
};
