/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The size of the clean-first window at the end of an LRU list: a fixed share
 * of the capacity, or one that climbs towards the lowest cost.
 */
#ifndef CFLRU_WINDOW_H
#define CFLRU_WINDOW_H

#include "../policy.h"

struct cflru_window {
	const struct cflru_params *params;
	u32 size; /* blocks */
	u32 countdown; /* references left in this period; 0 if the size is fixed */
	u32 cost; /* of this period so far */
	u32 last_cost;
	bool shrinking;
};

void cflru_window_init(struct cflru_window *window, const struct cflru_params *params);
void cflru_window_climb(struct cflru_window *window);

/* The largest size that the window can take. */
static inline u32 cflru_window_limit(const struct cflru_window *window)
{
	return window->countdown ? window->params->capacity : window->size;
}

static inline void cflru_window_evicted(struct cflru_window *window, bool dirty)
{
	if (dirty)
		window->cost += window->params->write_cost;
}

/* Call this last in each reference. */
static inline void cflru_window_referenced(struct cflru_window *window, bool read_miss)
{
	if (!window->countdown)
		return;
	window->cost += read_miss;
	if (!--window->countdown)
		cflru_window_climb(window);
}

#endif
