/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A set of array indices to draw from at random. What is drawn depends on the
 * order in which members came and went, and not on their numbers.
 */
#ifndef CFLRU_SAMPLE_H
#define CFLRU_SAMPLE_H

#include "../../lib/arena.h"
#include "../../lib/random.h"

struct cflru_sample {
	u32 *ids; /* the members, packed below @count */
	u32 *places; /* by id: where it is in @ids */
	u32 count;
	u64 random;
};

/* For the ids below @nr_ids, at 8 bytes each. Returns 0 or -ENOMEM. */
static inline int cflru_sample_init(struct cflru_sample *set, struct cflru_arena *arena, u32 nr_ids)
{
	*set = (struct cflru_sample){};
	set->ids = cflru_arena_alloc(arena, nr_ids, sizeof(*set->ids));
	set->places = cflru_arena_alloc(arena, nr_ids, sizeof(*set->places));
	return set->ids && set->places ? 0 : -ENOMEM;
}

static inline void cflru_sample_add(struct cflru_sample *set, u32 id)
{
	set->places[id] = set->count;
	set->ids[set->count++] = id;
}

static inline void cflru_sample_del(struct cflru_sample *set, u32 id)
{
	u32 last = set->ids[--set->count];

	set->ids[set->places[id]] = last;
	set->places[last] = set->places[id];
}

/* Returns a member, which stays one. The set must not be empty. */
static inline u32 cflru_sample_draw(struct cflru_sample *set)
{
	return set->ids[cflru_random_below(&set->random, set->count)];
}

#endif
