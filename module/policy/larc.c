// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lazy ARC (Huang et al., MSST 2013): an LRU cache that admits a block only if
 * it missed a short while ago. How short adapts: each hit shortens the list of
 * candidates and each miss lengthens it, between 10% and 90% of the capacity.
 */
#include "lru.h"
#include "parts/ghost.h"

/* The limit moves by fractions of a block, so it is kept with this many binary places. */
#define PLACES 16

struct larc {
	struct cflru_lru lru;
	struct cflru_ghosts candidates;
	u64 capacity; /* these four in fixed point */
	u64 lowest;
	u64 highest;
	u64 limit;
};

static struct larc *to_larc(const struct cflru_policy *policy)
{
	return container_of(policy, struct larc, lru.policy);
}

/* With no candidate at all, a tiny cache would never admit anything. */
static u32 whole_blocks(u64 limit)
{
	return max_t(u32, limit >> PLACES, 1);
}

static int larc_init(struct cflru_policy *policy)
{
	struct larc *l = to_larc(policy);

	l->capacity = (u64)policy->params.capacity << PLACES;
	l->lowest = div_u64(l->capacity, 10);
	l->highest = l->capacity - l->lowest;
	l->limit = l->lowest;
	if (cflru_lru_init(policy))
		return -ENOMEM;
	return cflru_ghosts_init(&l->candidates, &policy->arena, whole_blocks(l->highest));
}

static u64 capacity_over(const struct larc *l, u64 divisor)
{
	return div64_u64(l->capacity << PLACES, divisor);
}

static void larc_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	struct larc *l = to_larc(policy);

	cflru_lru_hit(policy, slot, write);
	if (l->limit == l->lowest)
		return;
	l->limit -= min(capacity_over(l, l->capacity - l->limit), l->limit - l->lowest);
	cflru_ghosts_trim(&l->candidates, whole_blocks(l->limit));
}

static bool larc_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct larc *l = to_larc(policy);

	l->limit += min(capacity_over(l, l->limit), l->highest - l->limit);
	if (cflru_ghosts_take(&l->candidates, block) != CFLRU_NONE)
		return true;

	cflru_ghosts_trim(&l->candidates, whole_blocks(l->limit) - 1);
	cflru_ghosts_add(&l->candidates, block);
	return false;
}

const struct cflru_policy_type cflru_policy_larc = {
	.name = "larc",
	.size = sizeof(struct larc),
	.init = larc_init,
	.hit = larc_hit,
	.miss = larc_miss,
	.evict = cflru_lru_evict,
	.insert = cflru_lru_insert,
	.remove = cflru_lru_remove,
};
