/* SPDX-License-Identifier: GPL-2.0-only */
/* The short cut through tables of offsets and sizes. Whatever it leaves, table.c reads. */
#ifndef CFLRU_TRACE_ROWS_H
#define CFLRU_TRACE_ROWS_H

#include "format.h"

struct trace_rows;

/* Returns NULL if @parser reads something else. free() frees the result. */
struct trace_rows *trace_rows_new(const struct trace_parser *parser);

/*
 * Takes up to @room lines, for as long as they are plainly spelled requests, with an op and a
 * device that trace_rows_learn() was shown. Returns how many. The times are the trace's own.
 */
size_t trace_rows_take(const struct trace_rows *rows, struct trace_lines *lines,
		       struct trace_request *requests, size_t room);

/* The general parser has made @request, and no other, of @line. */
void trace_rows_learn(struct trace_rows *rows, const char *line,
		      const struct trace_request *request);

#endif
