/* SPDX-License-Identifier: GPL-2.0-only */
/* The ghosts of car's two clocks, and the target that they move, which cart shares. */
#ifndef CFLRU_CAR_H
#define CFLRU_CAR_H

#include "parts/ghost.h"
#include "policy.h"

struct cflru_car {
	struct cflru_policy policy;
	struct cflru_ghosts b1;
	struct cflru_ghosts b2;
	u32 target; /* for the size of T1: the paper's p */
};

int cflru_car_init(struct cflru_policy *policy);

/* With @t1 and @t2 blocks in the clocks, how many T1 must give before it is the turn of T2. */
static inline u32 cflru_car_excess(const struct cflru_car *car, u32 t1, u32 t2)
{
	u32 target = max(car->target, 1U);

	return t1 >= target ? t1 - target + 1 : !t2;
}

/*
 * Deletes the ghost of @slot's block and returns the list that had it, or NULL.
 * A ghost in B1 raises the target by @up / |B1|, and one in B2 lowers it by
 * @down / |B2|, in either case by at least 1.
 */
const struct cflru_ghosts *cflru_car_recall(struct cflru_car *car, u32 slot, u32 up, u32 down);

#endif
