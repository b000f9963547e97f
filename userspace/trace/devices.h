/* SPDX-License-Identifier: GPL-2.0-only */
/* The names of a trace's devices, numbered in order of appearance. */
#ifndef CFLRU_TRACE_DEVICES_H
#define CFLRU_TRACE_DEVICES_H

#include <search.h>

#include "trace.h"

/* All zeroes is empty. */
struct trace_devices {
	struct hsearch_data table;
	u32 count;
	u32 last;
	char *names[TRACE_MAX_DEVICES];
};

/* Returns the number of @name, or -1 if it is one too many. */
int trace_devices_add(struct trace_devices *devices, char *name);
void trace_devices_free(struct trace_devices *devices);

#endif
