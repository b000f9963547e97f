// SPDX-License-Identifier: GPL-2.0-only
/*
 * CLOCK: a hit only sets the block's reference bit. The hand clears the bits that
 * it passes, and evicts the first block that has none. The ring is kept as a list
 * whose tail is under the hand.
 */
#include "lru.h"
#include "types.h"

struct clock_ring {
	struct cflru_lru lru;
	bool *referenced; /* by slot */
};

static struct clock_ring *to_ring(const struct cflru_policy *policy)
{
	return container_of(policy, struct clock_ring, lru.policy);
}

static int clock_init(struct cflru_policy *policy)
{
	struct clock_ring *c = to_ring(policy);

	c->referenced = cflru_policy_per_slot(policy, sizeof(*c->referenced));
	return c->referenced ? cflru_lru_init(policy) : -ENOMEM;
}

static void clock_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	to_ring(policy)->referenced[slot] = true;
}

static u32 clock_evict(struct cflru_policy *policy)
{
	struct clock_ring *c = to_ring(policy);
	struct cflru_list *ring = &c->lru.list;

	while (c->referenced[ring->tail]) {
		c->referenced[ring->tail] = false;
		cflru_list_move_head(ring, ring->tail);
	}
	return cflru_lru_evict(policy);
}

static void clock_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	to_ring(policy)->referenced[slot] = false;
	cflru_lru_insert(policy, slot, write);
}

const struct cflru_policy_type cflru_policy_clock = {
	.name = "clock",
	.size = sizeof(struct clock_ring),
	.init = clock_init,
	.hit = clock_hit,
	.evict = clock_evict,
	.insert = clock_insert,
	.remove = cflru_lru_remove,
};
