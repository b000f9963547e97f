/* SPDX-License-Identifier: GPL-2.0-only */
/* A trace as the simulator sees it: runs of whole blocks, with no times. */
#ifndef CFLRU_SIM_EVENT_H
#define CFLRU_SIM_EVENT_H

#include "lib/portable.h"

enum sim_op {
	SIM_READ,
	SIM_WRITE,
	SIM_WRITE_FUA,
	SIM_FLUSH,
	SIM_DISCARD, /* the blocks are forgotten, dirty or not */
	SIM_DISCARD_PART, /* of one block, which is written back and then forgotten */
};

struct sim_event {
	u64 block;
	u32 count;
	u32 op;
};

/* Events travel in batches of up to this many. */
#define SIM_BATCH 32768

static inline bool sim_is_reference(const struct sim_event *event)
{
	return event->op <= SIM_WRITE_FUA;
}

#endif
