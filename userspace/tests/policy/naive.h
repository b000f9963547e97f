/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The policies once more, as their rules read: one array, scanned for every
 * question. They share no data structure with the real ones.
 */
#ifndef CFLRU_NAIVE_H
#define CFLRU_NAIVE_H

#include "tests/support/rig.h"

/* FIRST and SECOND are resident. */
enum naive_list {
	FIRST,
	SECOND,
	FIRST_GHOSTS,
	SECOND_GHOSTS,
	NOWHERE
};

struct naive_entry {
	u32 block;
	enum naive_list list;
	bool dirty;
	bool marked;
	u64 count;
	u64 joined; /* cfdc: when it entered its group, or 0 */
	u64 born; /* cfdc: where its group's age starts */
	u32 place; /* watt: for sampling */
	u64 epochs[2][8]; /* watt: of accesses and writes, newest first; 0 for none */
	u64 times[CFLRU_MAX_K]; /* lru-k: of its references, newest first; 0 for none */
	bool long_term; /* cart */
	bool on_test; /* clock-pro: its test is running */
	bool failed; /* clock-pro: its test has ended, and the cold hand has yet to see that */
};

struct naive {
	const struct naive_rules *rules;
	struct cflru_params params;
	struct naive_entry entries[RIG_BLOCKS]; /* by block */
	struct naive_entry *order[RIG_BLOCKS + 1]; /* those on any list, oldest first, then NULL */
	u32 length;
	u32 gone; /* the block that this reference evicted or declined */
	s64 window, direction, period_cost, last_cost;
	u64 references, misses, clock, random;
	s64 target; /* the p of arc, car and cart, larc's limit, or clock-pro's cold blocks */
	s64 b1_target; /* cart's q */
	struct naive_entry *stack[RIG_BLOCKS]; /* lirs: from the bottom up */
	u32 height;
	u32 draining;
};

struct naive_rules {
	const char *name;
	void (*hit)(struct naive *m, struct naive_entry *e, bool write);
	void (*miss)(struct naive *m, struct naive_entry *e, bool write);

	/* Optional. @e turned clean or dirty in place, or was discarded. */
	void (*upset)(struct naive *m, struct naive_entry *e);
};

/* Each ends with a NULL name. */
extern const struct naive_rules naive_classic[], naive_flash[], naive_clocks[], naive_lirs[];

/* The caller frees it. */
struct naive *naive_create(struct cflru_params params);
u32 naive_apply(struct naive *m, struct rig_step step);

u32 naive_count(const struct naive *m, enum naive_list list);
bool naive_is_full(const struct naive *m);

/* Return NULL if there is none. */
struct naive_entry *naive_oldest(const struct naive *m, enum naive_list list);
struct naive_entry *naive_oldest_clean(const struct naive *m, enum naive_list list, u32 window);

/* To the head of @list. */
void naive_move(struct naive *m, struct naive_entry *e, enum naive_list list);
void naive_evict(struct naive *m, struct naive_entry *e, enum naive_list to);
void naive_trim(struct naive *m, enum naive_list list, u32 count);

/* A hit that moves the block to the head of the first list, or of the second, and unmarks it. */
void naive_hit_first(struct naive *m, struct naive_entry *e, bool write);
void naive_hit_second(struct naive *m, struct naive_entry *e, bool write);

#endif
