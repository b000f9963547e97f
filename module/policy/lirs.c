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
	if (!l->stamps || !l->ghost_stamps || cflru_bundles_init(&l->bundles, policy, capacity))
		return -ENOMEM;
	cflru_queue_init(&l->hir, &l->bundles);
	cflru_queue_init(&l->lir, &l->bundles);
	return cflru_ghosts_init(&l->ghosts, &policy->arena, capacity);
}

static bool in_stack(const struct cflru_lirs *l, u64 stamp)
{
	return l->lir.count && stamp > l->stamps[cflru_queue_tail(&l->lir)];
}

static bool is_lir(const struct cflru_lirs *l, u32 slot)
{
	return cflru_queue_of(&l->bundles, slot) == &l->lir;
}

/*
 * Blocks that are spared together go to the top at one time. Only the oldest of
 * them is given that stamp, and it hands it on when it leaves.
 */
static void spare_dirty(struct cflru_lirs *l)
{
	if (!cflru_queue_spares_tail(&l->lir))
		return;
	l->stamps[cflru_queue_tail(&l->lir)] = ++l->now;
	cflru_queue_turn(&l->lir);
}

static void hand_on_stamp(struct cflru_lirs *l, u32 slot)
{
	u32 next = cflru_queue_newer(&l->bundles, slot);

	if (next != CFLRU_NONE)
		l->stamps[next] = max(l->stamps[next], l->stamps[slot]);
}

static inline void take_out(struct cflru_lirs *l, u32 slot)
{
	if (l->spares_dirty && is_lir(l, slot) && !(cflru_marks(&l->bundles, slot) & CFLRU_CHANCES))
		hand_on_stamp(l, slot);
	cflru_queue_del(&l->bundles, slot);
}

/* @slot is on neither list. While LIR blocks are too few, any block becomes one. */
static void put_on_top(struct cflru_lirs *l, u32 slot, bool lir)
{
	u32 marks = l->spares_dirty ? 1 | cflru_barred_if_clean(l->policy.slots, slot) : 0;

	l->stamps[slot] = ++l->now;
	cflru_queue_add(lir || l->lir.count < l->lir_limit ? &l->lir : &l->hir, slot, marks);
	if (l->lir.count <= l->lir_limit)
		return;

	spare_dirty(l);
	slot = cflru_queue_tail(&l->lir);
	take_out(l, slot);
	cflru_queue_add(&l->hir, slot, 0);
}

void cflru_lirs_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_lirs *l = to_lirs(policy);
	bool lir = is_lir(l, slot) || in_stack(l, l->stamps[slot]);

	take_out(l, slot);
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
	u32 victim = cflru_queue_tail(l->hir.count ? &l->hir : &l->lir);
	u32 ghost = cflru_ghosts_add(&l->ghosts, cflru_slot_block(policy->slots, victim));

	l->ghost_stamps[ghost] = l->stamps[victim];
	take_out(l, victim);
	return victim;
}

void cflru_lirs_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_lirs *l = to_lirs(policy);

	put_on_top(l, slot, l->returning);
}

void cflru_lirs_remove(struct cflru_policy *policy, u32 slot)
{
	take_out(to_lirs(policy), slot);
}

const char *cflru_lirs_list_name(const struct cflru_policy *policy, u32 slot)
{
	return is_lir(to_lirs(policy), slot) ? "LIR" : "HIR";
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
