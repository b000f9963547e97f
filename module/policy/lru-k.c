// SPDX-License-Identifier: GPL-2.0-only
/*
 * LRU-K (O'Neil, O'Neil and Weikum, SIGMOD 1993): evict the block whose Kth last
 * reference is the oldest. Blocks with fewer than K references go first, in LRU
 * order. The times of the last params.history victims are kept for their return.
 */
#include "../lib/heap.h"
#include "parts/ghost.h"
#include "types.h"

struct lru_k {
	struct cflru_policy policy;
	struct cflru_heap heap;
	u32 *has_k; /* by slot: 1 if it has had K references, else 0 */
	u64 *ranks; /* by slot: the time of the Kth last reference, or else of the last */
	u64 *times; /* K for each slot, the newest first; 0 for none */
	struct cflru_ghosts ghosts;
	u64 *ghost_times; /* K for each ghost */
	u64 incoming[CFLRU_MAX_K]; /* the times of the block being admitted */
	u64 now;
};

static struct lru_k *to_lru_k(const struct cflru_policy *policy)
{
	return container_of(policy, struct lru_k, policy);
}

static size_t times_size(const struct lru_k *l)
{
	return l->policy.params.k * sizeof(u64);
}

static u64 *times_of(const struct lru_k *l, u64 *times, u32 id)
{
	return &times[(size_t)id * l->policy.params.k];
}

static int lru_k_init(struct cflru_policy *policy)
{
	u32 history = cflru_params_history(&policy->params);
	struct lru_k *l = to_lru_k(policy);

	l->has_k = cflru_policy_per_slot(policy, sizeof(*l->has_k));
	l->ranks = cflru_policy_per_slot(policy, sizeof(*l->ranks));
	l->times = cflru_policy_per_slot(policy, times_size(l));
	l->ghost_times = cflru_arena_alloc(&policy->arena, history, times_size(l));
	if (!l->has_k || !l->ranks || !l->times || !l->ghost_times ||
	    cflru_heap_init(&l->heap, &policy->arena, l->has_k, policy->slots->count,
			    policy->params.capacity))
		return -ENOMEM;
	l->heap.ties = l->ranks;
	return cflru_ghosts_init(&l->ghosts, &policy->arena, history);
}

/* The times of @slot become the present one, followed by those in @earlier. */
static void note_reference(struct lru_k *l, u32 slot, const u64 *earlier)
{
	u64 *times = times_of(l, l->times, slot);
	u32 last = l->policy.params.k - 1;

	memmove(times + 1, earlier, last * sizeof(*times));
	times[0] = ++l->now;
	l->has_k[slot] = times[last] != 0;
	l->ranks[slot] = times[last] ?: times[0];
}

static void lru_k_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct lru_k *l = to_lru_k(policy);

	note_reference(l, slot, times_of(l, l->times, slot));
	cflru_heap_update(&l->heap, slot);
}

static bool lru_k_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct lru_k *l = to_lru_k(policy);
	u32 ghost = cflru_ghosts_take(&l->ghosts, block);

	if (ghost == CFLRU_NONE)
		memset(l->incoming, 0, times_size(l));
	else
		memcpy(l->incoming, times_of(l, l->ghost_times, ghost), times_size(l));
	return true;
}

static u32 lru_k_evict(struct cflru_policy *policy)
{
	struct lru_k *l = to_lru_k(policy);
	u32 victim = cflru_heap_min(&l->heap);
	u32 ghost = cflru_ghosts_add(&l->ghosts, cflru_slot_block(policy->slots, victim));

	memcpy(times_of(l, l->ghost_times, ghost), times_of(l, l->times, victim), times_size(l));
	cflru_heap_del(&l->heap, victim);
	return victim;
}

static void lru_k_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct lru_k *l = to_lru_k(policy);

	note_reference(l, slot, l->incoming);
	cflru_heap_add(&l->heap, slot);
}

static void lru_k_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_heap_del(&to_lru_k(policy)->heap, slot);
}

const struct cflru_policy_type cflru_policy_lru_k = {
	.name = "lru-k",
	.size = sizeof(struct lru_k),
	.init = lru_k_init,
	.hit = lru_k_hit,
	.miss = lru_k_miss,
	.evict = lru_k_evict,
	.insert = lru_k_insert,
	.remove = lru_k_remove,
};
