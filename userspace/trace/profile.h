/* SPDX-License-Identifier: GPL-2.0-only */
/* What the columns of a table hold in its first lines, whatever they mean. */
#ifndef CFLRU_TRACE_PROFILE_H
#define CFLRU_TRACE_PROFILE_H

#include "format.h"

/* But for @low and @high, these count rows. */
struct trace_tally {
	u32 numbers; /* with or without a fraction */
	u32 fractions;
	u32 changes; /* from the number above */
	u32 falls;
	u32 dates; /* Unix times in seconds */
	u64 low;
	u64 high;

	/* Of the whole numbers other than 0. */
	u32 positive;
	u32 under_512;
	u32 from_4096;
	u32 of_8; /* multiples of it */
	u32 of_512;
	u32 of_4096;

	u32 flags; /* 0, 1, true or false */
	u32 op_words; /* reads and writes */
	u32 scsi_codes;
	u32 actions; /* blkparse's */
	u32 disk_names;
};

struct trace_profile {
	u32 rows;
	u32 width; /* of the widest */
	struct trace_tally columns[TRACE_MAX_FIELDS];

	/* Requests that begin where the last ended, by whether offset and size are in sectors. */
	u32 follow[2][2];
};

/* Of the rows in @lines that have enough fields for @parser, whose layout may be empty. */
void trace_profile(struct trace_profile *profile, const struct trace_parser *parser,
		   struct trace_lines lines);

/* @role must be in @layout. */
static inline const struct trace_tally *trace_tally_of(const struct trace_profile *profile,
						       const struct trace_layout *layout,
						       enum trace_role role)
{
	return &profile->columns[layout->columns[role].number - 1];
}

static inline bool trace_is_most(u32 part, u32 whole)
{
	return part > whole / 2;
}

#endif
