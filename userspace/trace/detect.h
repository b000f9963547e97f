/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding a trace's format and separator, and where its title and header end. */
#ifndef CFLRU_TRACE_DETECT_H
#define CFLRU_TRACE_DETECT_H

#include "format.h"

/* What stands above the first request. */
struct trace_preamble {
	u32 title_lines; /* the header too, but no blank line or comment */
	struct trace_excerpt last_title;
	size_t header_length;
	char header[TRACE_MAX_LINE + 1]; /* with its line end */
};

/*
 * Sets up @parser for the file @name that begins with @lines, and takes the
 * preamble off them. Returns 0, or -1 when it has said why not.
 */
int trace_detect(const char *name, const struct trace_options *options, struct trace_lines *lines,
		 struct trace_parser *parser, struct trace_preamble *preamble);

#endif
