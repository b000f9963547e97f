/* SPDX-License-Identifier: GPL-2.0-only */
/* A trace as the simulator sees it: runs of whole blocks, with times only for a journal. */
#ifndef CFLRU_SIM_EVENT_H
#define CFLRU_SIM_EVENT_H

#include "lib/portable.h"

enum sim_op {
	SIM_READ,
	SIM_WRITE,
	SIM_WRITE_FUA,
	SIM_FLUSH, /* with a count of 1 if it only stands in for max_age */
	SIM_DISCARD, /* the blocks are forgotten, dirty or not */
	SIM_DISCARD_PART, /* of one block, which is written back and then forgotten */
	SIM_CLOCK, /* the time, in place of a block */
};

struct sim_event {
	u64 block;
	u32 count;
	u32 op;
};

/* What a write brings to one block, in a trace that has its data. */
struct sim_block {
	u8 first; /* sector */
	u8 sectors;
	u8 data[CFLRU_BLOCK_SIZE];
};

/* Events travel in batches of up to this many. */
#define SIM_BATCH 32768

static inline bool sim_is_reference(const struct sim_event *event)
{
	return event->op <= SIM_WRITE_FUA;
}

#endif
