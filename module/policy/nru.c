// SPDX-License-Identifier: GPL-2.0-only
/*
 * NRU (not recently used): evict from the lowest of four classes, which are
 * unreferenced clean, unreferenced dirty, referenced clean and referenced dirty.
 * All blocks become unreferenced once in as many references as the cache has blocks.
 *
 * Each class is a list. A block keeps the number of the period in which it was last
 * referenced instead of a bit, so the end of a period only has to join lists.
 */
#include "types.h"

/* The bits of a class's number. */
#define NRU_DIRTY 1
#define NRU_REFERENCED 2
#define NRU_CLASSES 4

struct nru {
	struct cflru_policy policy;
	struct cflru_list classes[NRU_CLASSES];
	u64 *periods; /* by slot: of its last reference */
	bool *dirty; /* by slot: whether it is on a list of dirty blocks */
	u64 period;
	u32 references; /* in this period */
};

static struct nru *to_nru(const struct cflru_policy *policy)
{
	return container_of(policy, struct nru, policy);
}

static int nru_init(struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	struct nru *n = to_nru(policy);
	u32 i;

	for (i = 0; i < NRU_CLASSES; i++)
		cflru_list_init(&n->classes[i], links);
	n->periods = cflru_policy_per_slot(policy, sizeof(*n->periods));
	n->dirty = cflru_policy_per_slot(policy, sizeof(*n->dirty));
	return links && n->periods && n->dirty ? 0 : -ENOMEM;
}

static u32 class_of(const struct nru *n, u32 slot)
{
	return (n->periods[slot] == n->period ? NRU_REFERENCED : 0) |
	       (n->dirty[slot] ? NRU_DIRTY : 0);
}

static void join_class(struct nru *n, u32 slot)
{
	n->dirty[slot] = cflru_slot_is_dirty(n->policy.slots, slot);
	cflru_list_add_head(&n->classes[class_of(n, slot)], slot);
}

/* Moves all of @from to the head of @to. */
static void splice_head(struct cflru_list *to, struct cflru_list *from)
{
	if (!from->count)
		return;
	cflru_list_join(to, from->tail, to->head);
	to->head = from->head;
	to->count += from->count;
	cflru_list_init(from, from->links);
}

static void nru_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct nru *n = to_nru(policy);

	n->periods[slot] = n->period;
	join_class(n, slot);
	if (++n->references < policy->params.capacity)
		return;

	splice_head(&n->classes[0], &n->classes[NRU_REFERENCED]);
	splice_head(&n->classes[NRU_DIRTY], &n->classes[NRU_REFERENCED | NRU_DIRTY]);
	n->references = 0;
	n->period++;
}

static void nru_remove(struct cflru_policy *policy, u32 slot)
{
	struct nru *n = to_nru(policy);

	cflru_list_del(&n->classes[class_of(n, slot)], slot);
}

static void nru_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	nru_remove(policy, slot);
	nru_insert(policy, slot, write);
}

static u32 nru_evict(struct cflru_policy *policy)
{
	struct cflru_list *lowest = to_nru(policy)->classes;

	while (!lowest->count)
		lowest++;
	return cflru_list_pop_tail(lowest);
}

static void nru_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	nru_remove(policy, slot);
	join_class(to_nru(policy), slot);
}

const struct cflru_policy_type cflru_policy_nru = {
	.name = "nru",
	.size = sizeof(struct nru),
	.init = nru_init,
	.hit = nru_hit,
	.evict = nru_evict,
	.insert = nru_insert,
	.remove = nru_remove,
	.dirty_changed = nru_dirty_changed,
};
