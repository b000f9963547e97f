/* SPDX-License-Identifier: GPL-2.0-only */
/* The formats that can be written. */
#ifndef CFLRU_TRACE_WRITER_H
#define CFLRU_TRACE_WRITER_H

#include "trace.h"

#define TRACE_WRITER_NAMES \
	"mode-page|page-csv|page-list|spc|msr|alibaba|disksim|cloudphysics|blkparse|fio|fio3"

enum trace_feature {
	TRACE_KEEPS_WRITES = 1 << 0,
	TRACE_KEEPS_FLUSHES = 1 << 1,
	TRACE_KEEPS_DISCARDS = 1 << 2,
	TRACE_KEEPS_FUA = 1 << 3,
	TRACE_KEEPS_TIME = 1 << 4,
	TRACE_KEEPS_DEVICES = 1 << 5,
};

struct trace_sink {
	FILE *file;
	const char *target; /* the file that an iolog names */
	u64 device; /* the number of the request's device */
	u64 count; /* of the requests before it */
};

struct trace_writer {
	const char *name;
	unsigned int features;
	u32 unit; /* offsets and lengths are multiples of it; a block means one to a line */
	const char *header;
	void (*begin)(const struct trace_sink *sink); /* optional */
	void (*put)(const struct trace_sink *sink, const struct trace_request *request);
	void (*end)(const struct trace_sink *sink, u64 time); /* optional */
	const char *discard_notice; /* optional */
};

/* Returns NULL when it has said that there is none. */
const struct trace_writer *trace_writer_find(const char *name);

#endif
