/* SPDX-License-Identifier: GPL-2.0-only */
/* What the administrator and the hardware do to a cache while it is in use. */
#ifndef SUPPORT_CHAOS_H
#define SUPPORT_CHAOS_H

#include "stack.h"

/* The actor in the history that these functions are. */
#define CHAOS_ACTOR (HISTORY_MAX_ACTORS - 1)

struct chaos {
	struct stack *stack;
	u64 random;
	bool verbose;
	u32 capacity;
	void *buffer;
};

/* Loads the first tables. The caller has set the first three fields. */
void chaos_start(struct chaos *chaos);

/* One random change: a slower, failing or repaired device, a new table, or a message. */
void chaos_step(struct chaos *chaos);

/* Repairs the device and has the cache write everything to it. */
void chaos_stop(struct chaos *chaos);

#endif
