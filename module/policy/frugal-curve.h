/* SPDX-License-Identifier: GPL-2.0-only */
/* What frugal has learnt of one class of blocks: their worth, by age. */
#ifndef CFLRU_FRUGAL_CURVE_H
#define CFLRU_FRUGAL_CURVE_H

#include "../portable.h"

/* Ages are in ticks, and fall into two bins an octave: 0, 1, 2, 3, 4, 6, 8, 12... */
#define FRUGAL_BINS 24
#define FRUGAL_MAX_AGE ((1U << (FRUGAL_BINS / 2)) - 1)

/* The worth of a block that saves one I/O in each tick that it stays. */
#define FRUGAL_WORTH_ONE (1U << 26)

struct frugal_curve {
	u32 worth[FRUGAL_BINS];
	u32 savings[FRUGAL_BINS]; /* references that a resident block saved, or would have */
	u32 sightings[FRUGAL_BINS]; /* blocks that the census found waiting for one */
	bool stale;
};

/*
 * Works out @curve->worth from the counts. A sighting stands for @period ticks
 * of waiting. Above @memory sightings, at most 2^30, the past counts half.
 */
void cflru_frugal_learn(struct frugal_curve *curve, u32 period, u32 memory);

static inline u32 frugal_bin(u32 age)
{
	u32 octave;

	if (age < 2)
		return age;
	octave = fls(age) - 1;
	return min_t(u32, 2 * octave + (age >> (octave - 1) & 1), FRUGAL_BINS - 1);
}

static inline void frugal_count_saving(struct frugal_curve *curve, u32 age)
{
	u32 *count = &curve->savings[frugal_bin(age)];

	/* Only misses drive learning, which halves the counts, and there may be none for years. */
	*count += *count != U32_MAX;
}

static inline void frugal_count_sighting(struct frugal_curve *curve, u32 age)
{
	curve->sightings[frugal_bin(age)]++;
	curve->stale = true;
}

#endif
