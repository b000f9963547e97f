/* SPDX-License-Identifier: GPL-2.0-only */
/* What frugal has learnt of one class of blocks: their worth, by age. */
#ifndef CFLRU_FRUGAL_CURVE_H
#define CFLRU_FRUGAL_CURVE_H

#include "../../lib/portable.h"

/* Ages are in ticks, and fall into two bins an octave: 0, 1, 2, 3, 4, 6, 8, 12... */
#define FRUGAL_BINS 20
#define FRUGAL_MAX_AGE ((1U << (FRUGAL_BINS / 2)) - 1)

/* The worth of a block that saves one I/O in each tick that it stays. */
#define FRUGAL_WORTH_ONE ((u32)BIT(26))

struct frugal_curve {
	u32 worth[FRUGAL_BINS];
	u32 savings[FRUGAL_BINS]; /* references that a resident block saved, or would have */
	u32 lapses[FRUGAL_BINS]; /* references that ended a wait and saved nothing */
	u32 sightings[FRUGAL_BINS]; /* blocks that the census found waiting */
	bool stale;
};

/*
 * Works out @curve->worth from the counts. A sighting stands for @period ticks
 * of waiting. Above @memory sightings, at most 2^30, the past counts half.
 */
void cflru_frugal_learn(struct frugal_curve *curve, u32 period, u32 memory);

static inline u32 frugal_bin_width(u32 bin)
{
	return bin < 2 ? 1 : 1U << (bin / 2 - 1);
}

static inline void frugal_count_end(struct frugal_curve *curve, u32 bin, bool saved)
{
	u32 *count = saved ? &curve->savings[bin] : &curve->lapses[bin];

	/* The count saturates: only misses lead to its halving, and there may be none for years. */
	*count += *count != U32_MAX;
}

static inline void frugal_count_sighting(struct frugal_curve *curve, u32 bin)
{
	curve->sightings[bin]++;
	curve->stale = true;
}

#endif
