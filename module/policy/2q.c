// SPDX-License-Identifier: GPL-2.0-only
/*
 * Full 2Q (Johnson and Shasha, VLDB 1994). A new block waits in the FIFO A1in,
 * and leaves a ghost in A1out. Only one that comes back from there enters the
 * LRU list Am, so a scan cannot wash that out.
 */
#include "parts/ghost.h"
#include "parts/tiers.h"

struct twoq {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* A1in and Am */
	struct cflru_ghosts a1out;
	bool returning; /* the block being admitted was in A1out */
};

static struct twoq *to_twoq(const struct cflru_policy *policy)
{
	return container_of(policy, struct twoq, policy);
}

static int twoq_init(struct cflru_policy *policy)
{
	struct twoq *q = to_twoq(policy);

	if (cflru_tiers_init(&q->tiers, policy))
		return -ENOMEM;
	return cflru_ghosts_init(&q->a1out, &policy->arena, max(policy->params.capacity / 2, 1U));
}

static void twoq_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_tiers *tiers = &to_twoq(policy)->tiers;

	if (tiers->is_proven[slot])
		cflru_list_move_head(&tiers->proven, slot);
}

static bool twoq_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct twoq *q = to_twoq(policy);

	q->returning = cflru_ghosts_take(&q->a1out, block) != CFLRU_NONE;
	return true;
}

static u32 twoq_evict(struct cflru_policy *policy)
{
	struct twoq *q = to_twoq(policy);
	u32 kin = max(policy->params.capacity / 4, 1U);
	u32 victim;

	if (q->tiers.probation.count <= kin && q->tiers.proven.count)
		return cflru_list_pop_tail(&q->tiers.proven);

	victim = cflru_list_pop_tail(&q->tiers.probation);
	cflru_ghosts_add(&q->a1out, cflru_slot_block(policy->slots, victim));
	return victim;
}

static void twoq_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct twoq *q = to_twoq(policy);

	cflru_tiers_add(&q->tiers, slot, q->returning);
}

static void twoq_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_twoq(policy)->tiers, slot);
}

static const char *twoq_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_twoq(policy)->tiers.is_proven[slot] ? "Am" : "A1in";
}

const struct cflru_policy_type cflru_policy_2q = {
	.name = "2q",
	.size = sizeof(struct twoq),
	.init = twoq_init,
	.hit = twoq_hit,
	.miss = twoq_miss,
	.evict = twoq_evict,
	.insert = twoq_insert,
	.remove = twoq_remove,
	.list_name = twoq_list_name,
};
