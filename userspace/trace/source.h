/* SPDX-License-Identifier: GPL-2.0-only */
/* A file or a pipe that is open, as text or as binary records, with the parser for it. */
#ifndef CFLRU_TRACE_SOURCE_H
#define CFLRU_TRACE_SOURCE_H

#include "binary.h"
#include "detect.h"

struct trace_source {
	const char *name;
	const struct trace_options *options;
	struct trace_parser parser;
	struct trace_preamble preamble;
	struct trace_binary *binary; /* if it is set, @text has no lines */
	struct trace_text text;
};

/*
 * Finds the format and says which it is. @name is for messages; it and @options
 * must outlive the result. Returns NULL when it has said why not.
 */
struct trace_source *trace_source_open(const char *path, const char *name,
				       const struct trace_options *options);
void trace_source_close(struct trace_source *source);

/* Returns the name of the file that is being read, and the @number of its last line or record. */
const char *trace_source_place(const struct trace_source *source, u64 *number);

#endif
