/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing a trace in another format, and saying what that format could not hold. */
#ifndef CFLRU_TRACE_CONVERT_H
#define CFLRU_TRACE_CONVERT_H

#include "writer.h"

struct trace_conversion {
	const char *input; /* as for trace_open() */
	const struct trace_options *options;
	const char *output; /* "-" for standard output */
	const struct trace_writer *writer;
	const char *target; /* the file that an iolog names */
	bool whole_blocks; /* one request for each block */
};

/* Returns an exit code. On failure, an output file is as it was. */
int trace_convert(const struct trace_conversion *conversion);

#endif
