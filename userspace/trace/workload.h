/* SPDX-License-Identifier: GPL-2.0-only */
/* The built-in workloads: four that are random, and nine patterns for a cache of 32 blocks. */
#ifndef CFLRU_TRACE_WORKLOAD_H
#define CFLRU_TRACE_WORKLOAD_H

#include "trace.h"

struct trace_workload {
	const struct trace_recipe *recipe;
	u64 random;
	u32 position;
	u32 length;
	double *weights; /* of each page and all before it; NULL if they are equal */
};

/* Returns whether there is one of that @name. */
bool trace_workload_init(struct trace_workload *workload, const char *name, u64 seed);
void trace_workload_free(struct trace_workload *workload);
size_t trace_workload_read(struct trace_workload *workload, struct trace_request *requests,
			   size_t room);

#endif
