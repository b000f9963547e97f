/* SPDX-License-Identifier: GPL-2.0-only */
/* What the names in the header of a table say about its columns. */
#ifndef CFLRU_TRACE_HEADER_H
#define CFLRU_TRACE_HEADER_H

#include "layout.h"

/* Whether the name has a well-known meaning, if only that its column is of no use. */
bool trace_name_is_known(const struct trace_field *name);
u32 trace_known_names(const struct trace_row *header);

/* Whether the names are those of the comma-separated @list, but for case and punctuation. */
bool trace_header_is(const struct trace_row *header, const char *list);

/* Sets @layout to the columns that @header names. Returns whether they make a request. */
bool trace_header_layout(const struct trace_row *header, struct trace_layout *layout);

/*
 * Moves each column to where @header names it, and adds those that name devices.
 * Returns a role that the header lacks, or -1.
 */
int trace_header_follow(const struct trace_row *header, struct trace_layout *layout);

/* Returns a role that @header puts elsewhere or in another unit than @layout does, or -1. */
int trace_header_conflict(const struct trace_row *header, const struct trace_layout *layout);

/* Gives the columns of @layout the units that their names state. */
void trace_header_state_units(const struct trace_row *header, struct trace_layout *layout);

/* Returns the number of a column that names devices and that @layout leaves out, or 0. */
u32 trace_header_lost_device(const struct trace_row *header, const struct trace_layout *layout);

#endif
