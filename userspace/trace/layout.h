/* SPDX-License-Identifier: GPL-2.0-only */
/* Which column of a table holds what, in which unit: the language of --columns. */
#ifndef CFLRU_TRACE_LAYOUT_H
#define CFLRU_TRACE_LAYOUT_H

#include "op.h"

enum trace_role {
	TRACE_ROLE_OP,
	TRACE_ROLE_PAGE,
	TRACE_ROLE_OFFSET,
	TRACE_ROLE_SIZE,
	TRACE_ROLE_TIME,
	TRACE_ROLE_HOST,
	TRACE_ROLE_DEVICE,
	TRACE_ROLE_EVENT,
	TRACE_ROLE_COMMAND,
	TRACE_NR_ROLES,
};

struct trace_column {
	u32 number; /* from 1; 0 if the table has no such column */
	u64 unit; /* bytes, nanoseconds or an enum trace_op_code; 0 if none is given */
	bool stated; /* by the user or by the header, so the data cannot overrule the unit */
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
const char *trace_unit_name(enum trace_role role, u64 unit);

/* Returns the role that has the column @number, or TRACE_NR_ROLES. */
enum trace_role trace_layout_role(const struct trace_layout *layout, u32 number);

/* As --columns takes it. */
struct trace_layout_text {
	char text[TRACE_NR_ROLES * 24];
};

struct trace_layout_text trace_layout_format(const struct trace_layout *layout);

#endif
