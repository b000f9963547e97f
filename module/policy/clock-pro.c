// SPDX-License-Identifier: GPL-2.0-only
/*
 * CLOCK-Pro (Jiang, Chen and Zhang, USENIX 2005): the idea of LIRS with reference bits.
 * Cold blocks give the victims. A cold block is on test from its arrival, and turns
 * hot if it is referenced before the hot hand passes it, even after its eviction.
 * Each test that is passed makes room for one more cold block, and each that fails
 * for one fewer.
 *
 * The paper has one ring with three hands, in which the cold hand may have to step
 * over every hot block for each victim. Here the hot blocks, the cold blocks and the
 * ghosts have a list each, and stamps give their order on the ring.
 */
#include "parts/ghost.h"
#include "parts/tiers.h"
#include "types.h"

/* Neither the cold blocks nor the hot get less than the capacity divided by this. */
#define LEAST_SHARE 100

struct clock_pro {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* cold and hot, each with its hand at the tail */
	bool *referenced; /* by slot */
	u64 *stamps; /* by slot: its place on the ring, or 0 if it is cold and has no test */
	struct cflru_ghosts ghosts; /* the victims that are still on test */
	u64 *ghost_stamps;
	u64 now;
	u64 hot_hand; /* tests with an earlier stamp have failed */
	u32 cold_target;
	u32 least;
};

static struct clock_pro *to_pro(const struct cflru_policy *policy)
{
	return container_of(policy, struct clock_pro, policy);
}

static int pro_init(struct cflru_policy *policy)
{
	struct clock_pro *p = to_pro(policy);
	u32 capacity = policy->params.capacity;

	p->least = max(capacity / LEAST_SHARE, 1U);
	p->cold_target = p->least;
	p->referenced = cflru_policy_per_slot(policy, sizeof(*p->referenced));
	p->stamps = cflru_policy_per_slot(policy, sizeof(*p->stamps));
	p->ghost_stamps = cflru_arena_alloc(&policy->arena, capacity, sizeof(*p->ghost_stamps));
	if (!p->referenced || !p->stamps || !p->ghost_stamps || cflru_tiers_init(&p->tiers, policy))
		return -ENOMEM;
	return cflru_ghosts_init(&p->ghosts, &policy->arena, capacity);
}

static void pro_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	to_pro(policy)->referenced[slot] = true;
}

/* @slot is on neither list. If it is cold, its test begins. */
static void put_at_head(struct clock_pro *p, u32 slot, bool hot)
{
	p->referenced[slot] = false;
	p->stamps[slot] = ++p->now;
	cflru_tiers_add(&p->tiers, slot, hot);
}

static void test_failed(struct clock_pro *p)
{
	if (p->cold_target > p->least)
		p->cold_target--;
}

static void drop_oldest_ghost(struct clock_pro *p)
{
	cflru_ghosts_del(&p->ghosts, p->ghosts.list.tail);
	test_failed(p);
}

/* Moves the hot hand up to the oldest hot block. Ghosts are in the order of their stamps. */
static void advance_hot_hand(struct clock_pro *p)
{
	if (!p->tiers.proven.count)
		return;
	p->hot_hand = p->stamps[p->tiers.proven.tail];
	while (cflru_ghosts_count(&p->ghosts) && p->ghost_stamps[p->ghosts.list.tail] < p->hot_hand)
		drop_oldest_ghost(p);
}

/* Turns the first hot block that is not referenced cold. */
static void demote_one(struct clock_pro *p)
{
	struct cflru_list *hot = &p->tiers.proven;

	while (p->referenced[hot->tail])
		put_at_head(p, cflru_list_pop_tail(hot), true);
	advance_hot_hand(p);
	p->stamps[hot->tail] = 0;
	cflru_tiers_move(&p->tiers, hot->tail, false);
	advance_hot_hand(p);
}

static void test_passed(struct clock_pro *p, u32 slot)
{
	u32 capacity = p->policy.params.capacity;

	if (p->cold_target + p->least < capacity)
		p->cold_target++;
	put_at_head(p, slot, true);
	while (p->tiers.proven.count > capacity - p->cold_target)
		demote_one(p);
}

static void leave_ghost(struct clock_pro *p, u32 slot)
{
	u32 ghost;

	if (cflru_ghosts_count(&p->ghosts) == p->policy.params.capacity)
		drop_oldest_ghost(p);
	ghost = cflru_ghosts_add(&p->ghosts, cflru_slot_block(p->policy.slots, slot));
	p->ghost_stamps[ghost] = p->stamps[slot];
}

static u32 pro_evict(struct cflru_policy *policy)
{
	struct clock_pro *p = to_pro(policy);

	for (;;) {
		bool on_test;
		u32 slot;

		/* A full cache has a cold block, but one that is being emptied may have none. */
		if (!p->tiers.probation.count)
			demote_one(p);
		slot = cflru_list_pop_tail(&p->tiers.probation);
		on_test = p->stamps[slot] > p->hot_hand;
		if (p->stamps[slot] && !on_test)
			test_failed(p);

		if (!p->referenced[slot]) {
			if (on_test)
				leave_ghost(p, slot);
			return slot;
		}
		if (on_test)
			test_passed(p, slot);
		else
			put_at_head(p, slot, false);
	}
}

static void pro_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct clock_pro *p = to_pro(policy);

	if (cflru_ghosts_take(&p->ghosts, cflru_slot_block(policy->slots, slot)) != CFLRU_NONE)
		test_passed(p, slot);
	else
		put_at_head(p, slot, false);
}

static void pro_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_pro(policy)->tiers, slot);
}

static const char *pro_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_pro(policy)->tiers.is_proven[slot] ? "hot" : "cold";
}

const struct cflru_policy_type cflru_policy_clock_pro = {
	.name = "clock-pro",
	.size = sizeof(struct clock_pro),
	.init = pro_init,
	.hit = pro_hit,
	.evict = pro_evict,
	.insert = pro_insert,
	.remove = pro_remove,
	.list_name = pro_list_name,
};
