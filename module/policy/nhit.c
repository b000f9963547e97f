// SPDX-License-Identifier: GPL-2.0-only
/*
 * N-hit: count the references to every block, resident or not, and admit one
 * once it reaches the threshold. Evict the lowest count, and among equals the
 * earliest admitted.
 *
 * The counts of blocks outside the cache are bounded by params.history. The one
 * that was last missed or evicted the longest ago is forgotten first.
 */
#include "../lib/heap.h"
#include "parts/ghost.h"
#include "policy.h"

struct nhit {
	struct cflru_policy policy;
	struct cflru_heap heap;
	u32 *counts; /* by slot */
	u64 *admitted; /* by slot */
	u64 admissions;
	struct cflru_ghosts history;
	u32 *ghost_counts;
	u32 incoming; /* the count of the block being admitted */
};

static struct nhit *to_nhit(const struct cflru_policy *policy)
{
	return container_of(policy, struct nhit, policy);
}

static int nhit_init(struct cflru_policy *policy)
{
	struct nhit *n = to_nhit(policy);
	u32 capacity = policy->params.capacity;
	u32 history = cflru_params_history(&policy->params);

	/* Blocks taken over from another policy count as just admitted. */
	n->incoming = policy->params.threshold;
	n->counts = cflru_policy_per_slot(policy, sizeof(*n->counts));
	n->admitted = cflru_policy_per_slot(policy, sizeof(*n->admitted));
	n->ghost_counts = cflru_arena_alloc(&policy->arena, history, sizeof(*n->ghost_counts));
	if (!n->counts || !n->admitted || !n->ghost_counts ||
	    cflru_heap_init(&n->heap, &policy->arena, n->counts, policy->slots->count, capacity))
		return -ENOMEM;
	n->heap.ties = n->admitted;
	return cflru_ghosts_init(&n->history, &policy->arena, history);
}

/* A count that wrapped would make the hottest block the next victim. */
static u32 one_more(u32 count)
{
	return count == U32_MAX ? count : count + 1;
}

static void nhit_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct nhit *n = to_nhit(policy);

	n->counts[slot] = one_more(n->counts[slot]);
	cflru_heap_update(&n->heap, slot);
}

static void remember(struct nhit *n, u64 block, u32 count)
{
	n->ghost_counts[cflru_ghosts_add(&n->history, block)] = count;
}

static bool nhit_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct nhit *n = to_nhit(policy);
	u32 ghost = cflru_ghosts_take(&n->history, block);
	u32 count = ghost == CFLRU_NONE ? 1 : one_more(n->ghost_counts[ghost]);

	if (count < policy->params.threshold) {
		remember(n, block, count);
		return false;
	}
	n->incoming = count;
	return true;
}

static u32 nhit_evict(struct cflru_policy *policy)
{
	struct nhit *n = to_nhit(policy);
	u32 victim = cflru_heap_min(&n->heap);

	cflru_heap_del(&n->heap, victim);
	remember(n, cflru_slot_block(policy->slots, victim), n->counts[victim]);
	return victim;
}

static void nhit_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct nhit *n = to_nhit(policy);

	n->counts[slot] = n->incoming;
	n->admitted[slot] = n->admissions++;
	cflru_heap_add(&n->heap, slot);
}

static void nhit_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_heap_del(&to_nhit(policy)->heap, slot);
}

const struct cflru_policy_type cflru_policy_nhit = {
	.name = "nhit",
	.size = sizeof(struct nhit),
	.init = nhit_init,
	.hit = nhit_hit,
	.miss = nhit_miss,
	.evict = nhit_evict,
	.insert = nhit_insert,
	.remove = nhit_remove,
};
