/* SPDX-License-Identifier: GPL-2.0-only */
/* The resident blocks on two lists: those on probation, and those that have proved themselves. */
#ifndef CFLRU_TIERS_H
#define CFLRU_TIERS_H

#include "../policy.h"

struct cflru_tiers {
	struct cflru_list probation;
	struct cflru_list proven;
	bool *is_proven; /* by slot */
};

static inline int cflru_tiers_init(struct cflru_tiers *tiers, struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));

	cflru_list_init(&tiers->probation, links);
	cflru_list_init(&tiers->proven, links);
	tiers->is_proven = cflru_policy_per_slot(policy, sizeof(*tiers->is_proven));
	return links && tiers->is_proven ? 0 : -ENOMEM;
}

static inline void cflru_tiers_add(struct cflru_tiers *tiers, u32 slot, bool proven)
{
	tiers->is_proven[slot] = proven;
	cflru_list_add_head(proven ? &tiers->proven : &tiers->probation, slot);
}

static inline void cflru_tiers_del(struct cflru_tiers *tiers, u32 slot)
{
	cflru_list_del(tiers->is_proven[slot] ? &tiers->proven : &tiers->probation, slot);
}

/* To the head of either list, from wherever it is. */
static inline void cflru_tiers_move(struct cflru_tiers *tiers, u32 slot, bool proven)
{
	cflru_tiers_del(tiers, slot);
	cflru_tiers_add(tiers, slot, proven);
}

#endif
