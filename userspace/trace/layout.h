/* SPDX-License-Identifier: GPL-2.0-only */
/* Which column of a table holds what, in which unit: the language of --columns. */
#ifndef CFLRU_TRACE_LAYOUT_H
#define CFLRU_TRACE_LAYOUT_H

#include "field.h"

enum trace_role {
	TRACE_ROLE_OP,
	TRACE_ROLE_PAGE,
	TRACE_ROLE_OFFSET,
	TRACE_ROLE_SIZE,
	TRACE_ROLE_TIME,
	TRACE_ROLE_HOST,
	TRACE_ROLE_DEVICE,
	TRACE_NR_ROLES,
};

/* The units of the op column. */
enum trace_op_code {
	TRACE_CODE_WORDS,
	TRACE_CODE_WRITE0,
	TRACE_CODE_WRITE1,
	TRACE_CODE_SCSI,
};

struct trace_column {
	u32 number; /* from 1; 0 if the table has no such column */
	u64 unit; /* bytes, nanoseconds or an enum trace_op_code; 0 if none is given */
};

struct trace_layout {
	struct trace_column columns[TRACE_NR_ROLES];
};

extern const char *const trace_role_names[TRACE_NR_ROLES];

/* Returns 0, or -EINVAL when it has said what is wrong. */
int trace_layout_parse(struct trace_layout *layout, const char *list);

static inline bool trace_layout_has_devices(const struct trace_layout *layout)
{
	return layout->columns[TRACE_ROLE_HOST].number || layout->columns[TRACE_ROLE_DEVICE].number;
}

/* The highest column that it uses. */
u32 trace_layout_width(const struct trace_layout *layout);

/* Returns 0 if @role has no unit of that @name. */
u64 trace_unit(enum trace_role role, const char *name);
const char *trace_time_unit_name(u64 unit);

/* How many of the names in @header have a well-known meaning. */
u32 trace_known_names(const struct trace_row *header);

/* Moves each column to where @header names it. Returns a role that it lacks, or -1. */
int trace_layout_follow(struct trace_layout *layout, const struct trace_row *header);

/* Returns a role whose column @header calls something else, or -1. */
int trace_layout_conflict(const struct trace_layout *layout, const struct trace_row *header);

#endif
