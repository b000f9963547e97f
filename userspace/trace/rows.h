/* SPDX-License-Identifier: GPL-2.0-only */
/* The short cut through tables of offsets and sizes. Whatever it leaves, table.c reads. */
#ifndef CFLRU_TRACE_ROWS_H
#define CFLRU_TRACE_ROWS_H

#include "format.h"

struct trace_rows;

/* Returns NULL if @parser reads something else. It must outlive the result, which free() frees. */
struct trace_rows *trace_rows_new(const struct trace_parser *parser);

/*
 * Takes the next line if it is a plainly spelled request, with an op and a
 * device that trace_rows_learn() was shown. The time is the trace's own.
 */
bool trace_rows_take(const struct trace_rows *rows, struct trace_lines *lines,
		     struct trace_request *request);

/* The general parser has made @request, and no other, of @line. */
void trace_rows_learn(struct trace_rows *rows, const char *line,
		      const struct trace_request *request);

#endif
