// SPDX-License-Identifier: GPL-2.0-only
/*
 * CART (Bansal and Modha, FAST 2004): CAR with a filter against references that come
 * in quick succession. A block counts as long-term only if it returns from the ghosts,
 * or is referenced in a T1 that is large enough. Only long-term blocks enter T2.
 */
#include "car.h"
#include "parts/tiers.h"
#include "types.h"

struct cart {
	struct cflru_car car;
	struct cflru_tiers tiers; /* T1 and T2, each with its hand at the tail */
	bool *referenced; /* by slot */
	bool *long_term; /* by slot */
	u32 nr_long_term;
	u32 b1_target; /* the paper's q */
};

static struct cart *to_cart(const struct cflru_policy *policy)
{
	return container_of(policy, struct cart, car.policy);
}

static int cart_init(struct cflru_policy *policy)
{
	struct cart *c = to_cart(policy);

	c->long_term = cflru_policy_per_slot(policy, sizeof(*c->long_term));
	c->referenced = cflru_policy_per_slot(policy, sizeof(*c->referenced));
	if (!c->long_term || !c->referenced || cflru_tiers_init(&c->tiers, policy))
		return -ENOMEM;
	return cflru_car_init(policy);
}

static void cart_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	to_cart(policy)->referenced[slot] = true;
}

static void raise_b1_target(struct cart *c)
{
	u32 capacity = c->car.policy.params.capacity;

	if (c->nr_long_term + cflru_ghosts_count(&c->car.b2) >= capacity)
		c->b1_target = min(c->b1_target + 1, 2 * capacity - c->tiers.probation.count);
}

static void lower_b1_target(struct cart *c)
{
	u32 lowest = c->car.policy.params.capacity - c->tiers.probation.count;

	c->b1_target = c->b1_target > lowest ? c->b1_target - 1 : lowest;
}

/* Referenced blocks go back to T1, until the hand of T2 is on one that is not. */
static void turn_t2(struct cart *c)
{
	struct cflru_list *t2 = &c->tiers.proven;

	while (t2->count && c->referenced[t2->tail]) {
		c->referenced[t2->tail] = false;
		cflru_tiers_move(&c->tiers, t2->tail, false);
		raise_b1_target(c);
	}
}

/* Turns the hand of T1 until it is on a block that is short-term and not referenced. */
static void turn_t1(struct cart *c)
{
	u32 enough = min(c->car.target + 1, cflru_ghosts_count(&c->car.b1));
	struct cflru_list *t1 = &c->tiers.probation;

	while (t1->count) {
		u32 slot = t1->tail;

		if (c->referenced[slot]) {
			c->referenced[slot] = false;
			cflru_list_move_head(t1, slot);
			if (t1->count >= enough && !c->long_term[slot]) {
				c->long_term[slot] = true;
				c->nr_long_term++;
			}
		} else if (c->long_term[slot]) {
			cflru_tiers_move(&c->tiers, slot, true);
			lower_b1_target(c);
		} else {
			return;
		}
	}
}

static u32 cart_evict(struct cflru_policy *policy)
{
	struct cart *c = to_cart(policy);
	struct cflru_list *t1 = &c->tiers.probation, *t2 = &c->tiers.proven;
	bool from_t1;
	u32 victim;

	turn_t2(c);
	turn_t1(c);
	from_t1 = cflru_car_excess(&c->car, t1->count, t2->count);
	victim = cflru_list_pop_tail(from_t1 ? t1 : t2);
	c->nr_long_term -= c->long_term[victim];
	cflru_ghosts_add(from_t1 ? &c->car.b1 : &c->car.b2,
			 cflru_slot_block(policy->slots, victim));
	return victim;
}

/* B1 and B2 may hold one capacity together. */
static void trim_ghosts(struct cart *c)
{
	u32 b1 = cflru_ghosts_count(&c->car.b1), b2 = cflru_ghosts_count(&c->car.b2);

	if (b1 + b2 <= c->car.policy.params.capacity)
		return;
	if (b1 > c->b1_target || !b2)
		cflru_ghosts_trim(&c->car.b1, b1 - 1);
	else
		cflru_ghosts_trim(&c->car.b2, b2 - 1);
}

static void cart_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cart *c = to_cart(policy);
	struct cflru_tiers *tiers = &c->tiers;
	u32 nr_short_term = tiers->probation.count + tiers->proven.count - c->nr_long_term;
	const struct cflru_ghosts *origin;

	origin = cflru_car_recall(&c->car, slot, nr_short_term, c->nr_long_term);
	cflru_tiers_add(tiers, slot, false);
	c->referenced[slot] = false;
	c->long_term[slot] = origin;
	c->nr_long_term += c->long_term[slot];
	if (origin == &c->car.b2)
		raise_b1_target(c);
	trim_ghosts(c);
}

static void cart_remove(struct cflru_policy *policy, u32 slot)
{
	struct cart *c = to_cart(policy);

	c->nr_long_term -= c->long_term[slot];
	cflru_tiers_del(&c->tiers, slot);
}

static const char *cart_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_cart(policy)->tiers.is_proven[slot] ? "T2" : "T1";
}

const struct cflru_policy_type cflru_policy_cart = {
	.name = "cart",
	.size = sizeof(struct cart),
	.init = cart_init,
	.hit = cart_hit,
	.evict = cart_evict,
	.insert = cart_insert,
	.remove = cart_remove,
	.list_name = cart_list_name,
};
