/* SPDX-License-Identifier: GPL-2.0-only */
/* The titles and the header above the first request, as a candidate format sees them. */
#ifndef CFLRU_TRACE_PREAMBLE_H
#define CFLRU_TRACE_PREAMBLE_H

#include "candidate.h"

/* Sets candidate->body to begin at the first line that is, or looks like, a request. */
void trace_find_body(struct trace_candidate *candidate);

/* These two return false, with parser.cause set, if the header rules the format out. */

/* Holds candidate->header against the format, which the user may have @named. */
bool trace_apply_header(struct trace_candidate *candidate, bool named);

/* Sets up a table from its header alone. The data settles what the names leave open. */
bool trace_take_names(struct trace_candidate *candidate);

#endif
