/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded random numbers that are the same in the kernel and in userspace. */
#ifndef CFLRU_RANDOM_H
#define CFLRU_RANDOM_H

#include "portable.h"

/* SplitMix64. Any value of @state is a good seed. */
static inline u64 cflru_random(u64 *state)
{
	u64 z = *state += 0x9e3779b97f4a7c15ULL;

	z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
	z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
	return z ^ (z >> 31);
}

static inline u32 cflru_random_below(u64 *state, u32 limit)
{
	return reciprocal_scale(cflru_random(state) >> 32, limit);
}

#endif
