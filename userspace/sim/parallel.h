/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_SIM_PARALLEL_H
#define CFLRU_SIM_PARALLEL_H

#include <stddef.h>

/*
 * Calls @task for each index below @count, on up to @threads threads (0: one
 * for each core). After a task has failed, no more are begun. Returns 0, or what
 * a failed task returned.
 */
int sim_parallel_for(size_t count, unsigned int threads, int (*task)(void *context, size_t index),
		     void *context);

#endif
