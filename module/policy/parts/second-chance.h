/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The second chance of LRU-WSR and its descendants: a dirty block at the tail of
 * a list is spared once, and not again until it has been referenced.
 */
#ifndef CFLRU_SECOND_CHANCE_H
#define CFLRU_SECOND_CHANCE_H

#include "../policy.h"

struct cflru_chances {
	const struct cflru_slots *slots;
	bool *used; /* by slot */
};

static inline int cflru_chances_init(struct cflru_chances *chances, struct cflru_policy *policy)
{
	chances->slots = policy->slots;
	chances->used = cflru_policy_per_slot(policy, sizeof(*chances->used));
	return chances->used ? 0 : -ENOMEM;
}

static inline void cflru_chances_renew(struct cflru_chances *chances, u32 slot)
{
	chances->used[slot] = false;
}

/* Returns whether @slot is spared, which uses up its chance. */
static inline bool cflru_chances_spare(struct cflru_chances *chances, u32 slot)
{
	if (chances->used[slot] || !cflru_slot_is_dirty(chances->slots, slot))
		return false;
	chances->used[slot] = true;
	return true;
}

/* Moves spared tails to the head, and returns the first that is not. @list must not be empty. */
static inline u32 cflru_chances_scan(struct cflru_chances *chances, struct cflru_list *list)
{
	while (cflru_chances_spare(chances, list->tail))
		cflru_list_move_head(list, list->tail);
	return list->tail;
}

#endif
