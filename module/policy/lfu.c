// SPDX-License-Identifier: GPL-2.0-only
/*
 * LFU: evict the block with the fewest references since it arrived, and among
 * equals the least recently used.
 *
 * One list holds the blocks in that order. Those with the same count form a
 * run, which knows its newest member, so a hit finds its new place at once:
 *
 *	head [ 7 ] [ 3 3 3 ] [ 2 2 ] [ 1 1 1 1 ] tail
 */
#include "policy.h"

struct run {
	u64 count;
	u32 newest; /* or, in an unused run, the next unused one */
} __packed;

struct lfu {
	struct cflru_policy policy;
	struct cflru_list list;
	struct run *runs;
	u32 *run_of; /* by slot */
	u32 unused;
};

static struct lfu *to_lfu(const struct cflru_policy *policy)
{
	return container_of(policy, struct lfu, policy);
}

static int lfu_init(struct cflru_policy *policy)
{
	struct lfu *l = to_lfu(policy);
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	u32 run;

	l->runs = cflru_policy_per_slot(policy, sizeof(*l->runs));
	l->run_of = cflru_policy_per_slot(policy, sizeof(*l->run_of));
	if (!links || !l->runs || !l->run_of)
		return -ENOMEM;

	cflru_list_init(&l->list, links);
	for (run = 0; run < policy->slots->count; run++)
		l->runs[run].newest = run + 1;
	return 0;
}

static struct run *run_of(const struct lfu *l, u32 slot)
{
	return &l->runs[l->run_of[slot]];
}

/* The block that follows @slot towards the head. CFLRU_NONE comes before the tail. */
static u32 next_after(const struct lfu *l, u32 slot)
{
	return slot == CFLRU_NONE ? l->list.tail : l->list.links[slot].newer;
}

/* @older is the last block with a count below @count, or CFLRU_NONE. */
static void place(struct lfu *l, u32 slot, u64 count, u32 older)
{
	u32 next = next_after(l, older);

	if (next != CFLRU_NONE && run_of(l, next)->count == count) {
		l->run_of[slot] = l->run_of[next];
		older = run_of(l, next)->newest;
	} else {
		l->run_of[slot] = l->unused;
		l->unused = l->runs[l->unused].newest;
	}
	*run_of(l, slot) = (struct run){ .count = count, .newest = slot };
	cflru_list_insert(&l->list, slot, next_after(l, older), older);
}

static void lfu_remove(struct cflru_policy *policy, u32 slot)
{
	struct lfu *l = to_lfu(policy);
	struct run *run = run_of(l, slot);
	u32 older = l->list.links[slot].older;

	cflru_list_del(&l->list, slot);
	if (run->newest != slot)
		return;

	if (older != CFLRU_NONE && run_of(l, older) == run) {
		run->newest = older;
	} else {
		run->newest = l->unused;
		l->unused = l->run_of[slot];
	}
}

static void lfu_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct lfu *l = to_lfu(policy);
	struct run run = *run_of(l, slot);
	u32 older = run.newest == slot ? l->list.links[slot].older : run.newest;

	lfu_remove(policy, slot);
	place(l, slot, run.count + 1, older);
}

static u32 lfu_evict(struct cflru_policy *policy)
{
	u32 victim = to_lfu(policy)->list.tail;

	lfu_remove(policy, victim);
	return victim;
}

static void lfu_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	place(to_lfu(policy), slot, 1, CFLRU_NONE);
}

const struct cflru_policy_type cflru_policy_lfu = {
	.name = "lfu",
	.size = sizeof(struct lfu),
	.init = lfu_init,
	.hit = lfu_hit,
	.evict = lfu_evict,
	.insert = lfu_insert,
	.remove = lfu_remove,
};
