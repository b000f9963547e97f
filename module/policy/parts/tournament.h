/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Races
 *
 * A race finds the greatest of many values that each grow with time, at a speed
 * of their own. A heap cannot, because their order changes while nobody touches
 * them. This is a kinetic tournament: a tree of matches, each of which knows
 * until when its result stands, so that only the overdue ones are played again.
 */
#ifndef CFLRU_RACE_H
#define CFLRU_RACE_H

#include "../../lib/arena.h"

/*
 * Covers @distance in every @time ticks since @start. Of two that are level,
 * the one that started first leads. With both numbers at most 2^12, ranks are
 * exact for 2^40 ticks from the start; an older runner may be ranked too low.
 */
struct cflru_runner {
	u64 start;
	u16 distance; /* 0 if it is not running */
	u16 time;
} __packed;

struct cflru_race {
	struct cflru_runner *runners; /* by id */
	struct cflru_match *matches;
	u32 size;
	u32 changes; /* since the matches were last played */
	u64 now; /* the owner moves it forward */
};

/* For the ids below @size, which is at least 1. Returns 0 or -ENOMEM. */
int cflru_race_init(struct cflru_race *race, struct cflru_arena *arena, u32 size);

/* To be called after each change to race->runners[@id]. */
void cflru_race_changed(struct cflru_race *race, u32 id);

/* Returns the runner that has come furthest, or CFLRU_NONE if none is running. */
u32 cflru_race_leader(struct cflru_race *race);

#endif
