/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Tournaments
 *
 * A kinetic tournament finds the greatest of many values, the runners, that
 * each grow with time at a speed of their own. A heap cannot, because their
 * order changes while nobody touches them. It is a tree of matches, each of
 * which knows until when its result stands, so that only the overdue ones are
 * played again.
 */
#ifndef CFLRU_TOURNAMENT_H
#define CFLRU_TOURNAMENT_H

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

struct cflru_tournament {
	struct cflru_runner *runners; /* by id */
	struct cflru_match *matches;
	u32 size;
	u32 changes; /* since the matches were last played */
	u64 now; /* the owner moves it forward */
};

/* For the ids below @size, which is at least 1. Returns 0 or -ENOMEM. */
int cflru_tournament_init(struct cflru_tournament *tournament, struct cflru_arena *arena, u32 size);

/* To be called after each change to tournament->runners[@id]. */
void cflru_tournament_changed(struct cflru_tournament *tournament, u32 id);

/* Returns the runner that has come furthest, or CFLRU_NONE if none is running. */
u32 cflru_tournament_leader(struct cflru_tournament *tournament);

#endif
