/* SPDX-License-Identifier: GPL-2.0-only */
/* What a trace holds, for "trace info". */
#ifndef CFLRU_TRACE_SUMMARY_H
#define CFLRU_TRACE_SUMMARY_H

#include "trace.h"

/* The arrays have an element for each enum trace_op. */
struct trace_summary {
	u64 requests[TRACE_DISCARD + 1];
	u64 bytes[TRACE_DISCARD + 1];
	u64 references[TRACE_WRITE + 1];
	u64 fua_writes;
	u64 sequential; /* reads and writes that begin where the last on their device ended */
	u64 distinct_blocks;
	u64 written_blocks;
	u64 duration; /* nanoseconds */
};

/* Reads @trace to its end, in memory that follows its distinct blocks. Returns 0 or -1. */
int trace_summarize(struct trace *trace, struct trace_summary *summary);

#endif
