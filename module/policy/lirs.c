// SPDX-License-Identifier: GPL-2.0-only
/*
 * LIRS (Jiang and Zhang, SIGMETRICS 2002). Most of the cache holds the blocks that
 * came back soonest (LIR). The others (HIR) pass through a short queue, which gives
 * the victims. A HIR block changes places with the least recently used LIR block
 * if it is referenced twice while that one is not referenced at all.
 *
 * The paper keeps a stack of all blocks, cut off below the oldest LIR block. Here
 * a block is in the stack if its stamp is later than that block's, so nothing has
 * to be pruned. As many victims are remembered as the cache has blocks.
 */
#include "lirs.h"
#include "types.h"

/* The queue's size is the capacity divided by this. */
#define HIR_SHARE 100

static struct cflru_lirs *to_lirs(const struct cflru_policy *policy)
{
	return container_of(policy, struct cflru_lirs, policy);
}

int cflru_lirs_init(struct cflru_policy *policy)
{
	u32 capacity = policy->params.capacity;
	struct cflru_lirs *l = to_lirs(policy);

	l->lir_limit = capacity - max(capacity / HIR_SHARE, 1U);
	l->stamps = cflru_policy_per_slot(policy, sizeof(*l->stamps));
	l->ghost_stamps = cflru_arena_alloc(&policy->arena, capacity, sizeof(*l->ghost_stamps));
	if (!l->stamps || !l->ghost_stamps || cflru_tiers_init(&l->tiers, policy))
		return -ENOMEM;
	return cflru_ghosts_init(&l->ghosts, &policy->arena, capacity);
}

static bool in_stack(const struct cflru_lirs *l, u64 stamp)
{
	return l->tiers.proven.count && stamp > l->stamps[l->tiers.proven.tail];
}

/* @slot is on neither list. While LIR blocks are too few, any block becomes one. */
static void put_on_top(struct cflru_lirs *l, u32 slot, bool lir)
{
	struct cflru_list *lirs = &l->tiers.proven;

	l->stamps[slot] = ++l->now;
	cflru_tiers_add(&l->tiers, slot, lir || lirs->count < l->lir_limit);
	if (lirs->count <= l->lir_limit)
		return;

	while (l->spare && l->spare(&l->policy, lirs->tail)) {
		l->stamps[lirs->tail] = ++l->now;
		cflru_list_move_head(lirs, lirs->tail);
	}
	cflru_tiers_move(&l->tiers, lirs->tail, false);
}

void cflru_lirs_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_lirs *l = to_lirs(policy);
	bool lir = l->tiers.is_proven[slot] || in_stack(l, l->stamps[slot]);

	cflru_tiers_del(&l->tiers, slot);
	put_on_top(l, slot, lir);
}

bool cflru_lirs_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct cflru_lirs *l = to_lirs(policy);
	u32 ghost = cflru_ghosts_take(&l->ghosts, block);

	l->returning = ghost != CFLRU_NONE && in_stack(l, l->ghost_stamps[ghost]);
	return true;
}

u32 cflru_lirs_evict(struct cflru_policy *policy)
{
	struct cflru_lirs *l = to_lirs(policy);
	struct cflru_list *queue = &l->tiers.probation;
	u32 victim = cflru_list_pop_tail(queue->count ? queue : &l->tiers.proven);
	u32 ghost = cflru_ghosts_add(&l->ghosts, cflru_slot_block(policy->slots, victim));

	l->ghost_stamps[ghost] = l->stamps[victim];
	return victim;
}

void cflru_lirs_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_lirs *l = to_lirs(policy);

	put_on_top(l, slot, l->returning);
}

void cflru_lirs_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_lirs(policy)->tiers, slot);
}

const char *cflru_lirs_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_lirs(policy)->tiers.is_proven[slot] ? "LIR" : "HIR";
}

const struct cflru_policy_type cflru_policy_lirs = {
	.name = "lirs",
	.size = sizeof(struct cflru_lirs),
	.init = cflru_lirs_init,
	.hit = cflru_lirs_hit,
	.miss = cflru_lirs_miss,
	.evict = cflru_lirs_evict,
	.insert = cflru_lirs_insert,
	.remove = cflru_lirs_remove,
	.list_name = cflru_lirs_list_name,
};
