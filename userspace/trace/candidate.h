/* SPDX-License-Identifier: GPL-2.0-only */
/* One format with one separator, tried on the first lines of a trace. */
#ifndef CFLRU_TRACE_CANDIDATE_H
#define CFLRU_TRACE_CANDIDATE_H

#include "format.h"

struct trace_candidate {
	struct trace_parser parser;
	struct trace_lines body;
	const char *header;
	size_t header_length;
	u64 header_number;
	u32 title_lines;
	struct trace_excerpt last_title;
	u32 understood;
	u32 tried;
	u32 steps; /* how far into the first line a table got */
	bool vouched; /* the header has the format's own names, so the data need not prove it */
	bool refuted; /* by the header or the data; parser.cause says how */
	bool ambiguous; /* @other makes as much sense as the parser's layout */
	struct trace_layout other;
};

/* Sets @best to @format with the separator that does best on @lines. */
void trace_try_format(struct trace_candidate *best, const struct trace_format *format,
		      const struct trace_options *options, const struct trace_lines *lines);

bool trace_is_better(const struct trace_candidate *a, const struct trace_candidate *b);

/* Whether @line is of the format, if perhaps with a value that cannot be used. */
bool trace_is_understood(struct trace_parser *scout, const char *line, size_t length);

static inline bool trace_understands_most(const struct trace_candidate *candidate)
{
	return candidate->understood && 2 * candidate->understood >= candidate->tried;
}

#endif
