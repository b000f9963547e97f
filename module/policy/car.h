/* SPDX-License-Identifier: GPL-2.0-only */
/* The two clocks of car and their ghosts, which cart shares. */
#ifndef CFLRU_CAR_H
#define CFLRU_CAR_H

#include "parts/ghost.h"
#include "parts/tiers.h"

struct cflru_car {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* T1 and T2, each with its hand at the tail */
	bool *referenced; /* by slot */
	struct cflru_ghosts b1;
	struct cflru_ghosts b2;
	u32 target; /* for the size of T1: the paper's p */
};

int cflru_car_init(struct cflru_policy *policy);
void cflru_car_hit(struct cflru_policy *policy, u32 slot, bool write);
const char *cflru_car_list_name(const struct cflru_policy *policy, u32 slot);

/* The block under the hand of T1 if that clock has reached its target, else of T2. */
u32 cflru_car_candidate(const struct cflru_car *car);

/* Turns the resident @slot into a ghost of its clock. */
void cflru_car_demote(struct cflru_car *car, u32 slot);

/*
 * Deletes the ghost of @slot's block and returns the list that had it, or NULL.
 * A ghost in B1 raises the target by @up / |B1|, and one in B2 lowers it by
 * @down / |B2|, in either case by at least 1.
 */
const struct cflru_ghosts *cflru_car_recall(struct cflru_car *car, u32 slot, u32 up, u32 down);

#endif
