/* SPDX-License-Identifier: GPL-2.0-only */
/* Events, or blocks of data, in a nameless temporary file, which any number of threads can read. */
#ifndef CFLRU_SIM_SPOOL_H
#define CFLRU_SIM_SPOOL_H

#include <sys/types.h>

#include "event.h"

/* A zeroed spool is an empty one. */
struct sim_spool {
	FILE *file;
	const char *folder;
	u64 count;
};

/* Returns an exit code. */
int sim_spool_append(struct sim_spool *spool, const struct sim_event *events, size_t count);

/* Reads up to SIM_BATCH events from *@place on, and moves it. Returns how many, or -1. */
ssize_t sim_spool_read(const struct sim_spool *spool, u64 *place, struct sim_event *events);

/* The same for a spool of blocks, one at a time. Both return an exit code. */
int sim_spool_append_block(struct sim_spool *spool, const struct sim_block *block);
int sim_spool_read_block(const struct sim_spool *spool, u64 *place, struct sim_block *block);

void sim_spool_exit(struct sim_spool *spool);

#endif
