// SPDX-License-Identifier: GPL-2.0-only
/*
 * CAR (Bansal and Modha, FAST 2004): ARC with clocks in place of its LRU lists. A
 * hit only sets a reference bit, and the block moves to T2 when a hand finds that.
 */
#include "car.h"
#include "parts/queue.h"
#include "types.h"

struct car_clocks {
	struct cflru_car car;
	struct cflru_bundles bundles;
	struct cflru_queue
		t1; /* each with its hand at the tail, and a chance for a reference bit */
	struct cflru_queue t2;
};

static struct car_clocks *to_clocks(const struct cflru_policy *policy)
{
	return container_of(policy, struct car_clocks, car.policy);
}

int cflru_car_init(struct cflru_policy *policy)
{
	/* A victim's ghost is added before insert() drops another. */
	u32 nr_ghosts = policy->params.capacity + 1;
	struct cflru_car *car = container_of(policy, struct cflru_car, policy);

	if (cflru_ghosts_init(&car->b1, &policy->arena, nr_ghosts))
		return -ENOMEM;
	return cflru_ghosts_init(&car->b2, &policy->arena, nr_ghosts);
}

const struct cflru_ghosts *cflru_car_recall(struct cflru_car *car, u32 slot, u32 up, u32 down)
{
	u32 b1 = cflru_ghosts_count(&car->b1), b2 = cflru_ghosts_count(&car->b2);
	u64 block = cflru_slot_block(car->policy.slots, slot);

	if (b1 && cflru_ghosts_take(&car->b1, block) != CFLRU_NONE) {
		u32 step = max(up / b1, 1U);

		car->target = min(car->target + step, car->policy.params.capacity);
		return &car->b1;
	}
	if (b2 && cflru_ghosts_take(&car->b2, block) != CFLRU_NONE) {
		u32 step = max(down / b2, 1U);

		car->target -= min(step, car->target);
		return &car->b2;
	}
	return NULL;
}

static int car_init(struct cflru_policy *policy)
{
	struct car_clocks *c = to_clocks(policy);

	if (cflru_bundles_init(&c->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	cflru_queue_init(&c->t1, &c->bundles);
	cflru_queue_init(&c->t2, &c->bundles);
	return cflru_car_init(policy);
}

static void car_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_give_chance(&to_clocks(policy)->bundles, slot);
}

static u32 t1_excess(const struct car_clocks *c)
{
	return cflru_car_excess(&c->car, c->t1.count, c->t2.count);
}

static u32 car_evict(struct cflru_policy *policy)
{
	struct car_clocks *c = to_clocks(policy);
	bool from_t1;
	u32 victim;

	if (t1_excess(c) && cflru_queue_spares_tail(&c->t1))
		cflru_queue_promote(&c->t1, &c->t2, t1_excess(c));
	from_t1 = t1_excess(c);
	if (!from_t1)
		cflru_queue_turn(&c->t2);

	victim = cflru_queue_pop(from_t1 ? &c->t1 : &c->t2);
	cflru_ghosts_add(from_t1 ? &c->car.b1 : &c->car.b2,
			 cflru_slot_block(policy->slots, victim));
	return victim;
}

/* T1 and B1 may hold one capacity together, and all four lists two. */
static void car_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct car_clocks *c = to_clocks(policy);
	struct cflru_car *car = &c->car;
	u32 b1 = cflru_ghosts_count(&car->b1), b2 = cflru_ghosts_count(&car->b2);
	u32 room = policy->params.capacity;

	cflru_queue_add(cflru_car_recall(car, slot, b2, b1) ? &c->t2 : &c->t1, slot, 0);
	room -= c->t1.count;
	cflru_ghosts_trim(&car->b1, room);
	room += policy->params.capacity - c->t2.count;
	cflru_ghosts_trim(&car->b2, room - cflru_ghosts_count(&car->b1));
}

static void car_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_clocks(policy)->bundles, slot);
}

static const char *car_list_name(const struct cflru_policy *policy, u32 slot)
{
	const struct car_clocks *c = to_clocks(policy);

	return cflru_queue_of(&c->bundles, slot) == &c->t2 ? "T2" : "T1";
}

const struct cflru_policy_type cflru_policy_car = {
	.name = "car",
	.size = sizeof(struct car_clocks),
	.init = car_init,
	.hit = car_hit,
	.evict = car_evict,
	.insert = car_insert,
	.remove = car_remove,
	.list_name = car_list_name,
};
