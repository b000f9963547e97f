// SPDX-License-Identifier: GPL-2.0-only
/*
 * CLOCK: a hit only sets the block's reference bit. The hand clears the bits that
 * it passes, and evicts the first block that has none. The ring is kept as a queue
 * whose tail is under the hand, and the bit as a chance.
 */
#include "parts/queue.h"
#include "types.h"

struct clock_ring {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_queue queue;
};

static struct clock_ring *to_ring(const struct cflru_policy *policy)
{
	return container_of(policy, struct clock_ring, policy);
}

static int clock_init(struct cflru_policy *policy)
{
	struct clock_ring *c = to_ring(policy);

	if (cflru_bundles_init(&c->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	cflru_queue_init(&c->queue, &c->bundles);
	return 0;
}

static u32 clock_evict(struct cflru_policy *policy)
{
	struct cflru_queue *queue = &to_ring(policy)->queue;

	cflru_queue_turn(queue);
	return cflru_queue_pop(queue);
}

static void clock_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_ring(policy)->bundles, slot);
}

static void clock_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_queue_add(&to_ring(policy)->queue, slot, 0);
}

static void clock_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_give_chance(&to_ring(policy)->bundles, slot);
}

const struct cflru_policy_type cflru_policy_clock = {
	.name = "clock",
	.size = sizeof(struct clock_ring),
	.init = clock_init,
	.hit = clock_hit,
	.evict = clock_evict,
	.insert = clock_insert,
	.remove = clock_remove,
};
