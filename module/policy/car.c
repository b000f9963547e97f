// SPDX-License-Identifier: GPL-2.0-only
/*
 * CAR (Bansal and Modha, FAST 2004): ARC with clocks in place of its LRU lists. A
 * hit only sets a reference bit, and the block moves to T2 when a hand finds that.
 */
#include "car.h"
#include "types.h"

static struct cflru_car *to_car(const struct cflru_policy *policy)
{
	return container_of(policy, struct cflru_car, policy);
}

int cflru_car_init(struct cflru_policy *policy)
{
	/* A victim's ghost is added before insert() drops another. */
	u32 nr_ghosts = policy->params.capacity + 1;
	struct cflru_car *car = to_car(policy);

	car->referenced = cflru_policy_per_slot(policy, sizeof(*car->referenced));
	if (!car->referenced || cflru_tiers_init(&car->tiers, policy) ||
	    cflru_ghosts_init(&car->b1, &policy->arena, nr_ghosts))
		return -ENOMEM;
	return cflru_ghosts_init(&car->b2, &policy->arena, nr_ghosts);
}

void cflru_car_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	to_car(policy)->referenced[slot] = true;
}

const char *cflru_car_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_car(policy)->tiers.is_proven[slot] ? "T2" : "T1";
}

u32 cflru_car_candidate(const struct cflru_car *car)
{
	const struct cflru_list *t1 = &car->tiers.probation, *t2 = &car->tiers.proven;

	return t1->count >= max(car->target, 1U) || !t2->count ? t1->tail : t2->tail;
}

void cflru_car_demote(struct cflru_car *car, u32 slot)
{
	cflru_tiers_del(&car->tiers, slot);
	cflru_ghosts_add(car->tiers.is_proven[slot] ? &car->b2 : &car->b1,
			 cflru_slot_block(car->policy.slots, slot));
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

static u32 car_evict(struct cflru_policy *policy)
{
	struct cflru_car *car = to_car(policy);
	u32 slot = cflru_car_candidate(car);

	while (car->referenced[slot]) {
		car->referenced[slot] = false;
		cflru_tiers_move(&car->tiers, slot, true);
		slot = cflru_car_candidate(car);
	}
	cflru_car_demote(car, slot);
	return slot;
}

/* T1 and B1 may hold one capacity together, and all four lists two. */
static void car_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru_car *car = to_car(policy);
	u32 b1 = cflru_ghosts_count(&car->b1), b2 = cflru_ghosts_count(&car->b2);
	u32 room = policy->params.capacity;

	car->referenced[slot] = false;
	cflru_tiers_add(&car->tiers, slot, cflru_car_recall(car, slot, b2, b1));
	room -= car->tiers.probation.count;
	cflru_ghosts_trim(&car->b1, room);
	room += policy->params.capacity - car->tiers.proven.count;
	cflru_ghosts_trim(&car->b2, room - cflru_ghosts_count(&car->b1));
}

static void car_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_car(policy)->tiers, slot);
}

const struct cflru_policy_type cflru_policy_car = {
	.name = "car",
	.size = sizeof(struct cflru_car),
	.init = cflru_car_init,
	.hit = cflru_car_hit,
	.evict = car_evict,
	.insert = car_insert,
	.remove = car_remove,
	.list_name = cflru_car_list_name,
};
