/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What opt and floor know in advance: for each reference, when keeping its block
 * would next save an I/O. Time counts references, from 0. This is the only part
 * of the simulator whose memory grows with the length of the trace.
 */
#ifndef CFLRU_SIM_FUTURE_H
#define CFLRU_SIM_FUTURE_H

#include "cli/map.h"
#include "event.h"

#define SIM_NEVER U32_MAX

enum sim_gain {
	SIM_GAIN_HIT, /* at the next reference */
	SIM_GAIN_READ, /* at the next reference, if that is a read */
	SIM_GAIN_WRITE, /* when dirty data is overwritten or discarded; time counts only writes */
	SIM_NR_GAINS,
};

struct sim_future {
	enum sim_gain gain;
	u32 *next; /* by time: a later time, or SIM_NEVER */
	u32 length;

	/* Used while it is built. */
	struct map last; /* by block: 1 + the time of its last reference, while that has no @next */
	u32 flushed; /* what was written before this time has been written back */
};

/* For a trace of @references, fewer than SIM_NEVER. Then add all its events, and finish. */
void sim_future_init(struct sim_future *future, enum sim_gain gain, u32 references);
void sim_future_add(struct sim_future *future, const struct sim_event *events, size_t count);
void sim_future_finish(struct sim_future *future);
void sim_future_exit(struct sim_future *future);

#endif
