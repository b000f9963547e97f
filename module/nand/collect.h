/* SPDX-License-Identifier: GPL-2.0-only */
/* Which closed PEB the page-mapped FTL collects next. */
#ifndef CFLRU_NAND_COLLECT_H
#define CFLRU_NAND_COLLECT_H

#include "../lib/list.h"
#include "flash.h"

struct cflru_collector {
	const struct cflru_die *die;
	struct cflru_list *by_valid; /* a list for each count of valid pages */
	struct cflru_list by_age;
	u64 *born; /* by PEB: @clock when it was added, or 0 if it is no candidate */
	u64 clock;
};

/* Returns 0 or -ENOMEM. */
int cflru_collector_init(struct cflru_collector *collector, const struct cflru_die *die);

/* Makes @peb the youngest candidate. */
void cflru_collector_add(struct cflru_collector *collector, u32 peb);

/* @peb was added with, or last seen with, @valid valid pages. */
void cflru_collector_del(struct cflru_collector *collector, u32 peb, u32 valid);

static inline bool cflru_collector_has(const struct cflru_collector *collector, u32 peb)
{
	return collector->born[peb];
}

/* @peb, which need not be a candidate, has one valid page fewer. */
void cflru_collector_shrunk(struct cflru_collector *collector, u32 peb);

/* Takes out the victim. Returns CFLRU_NONE if no candidate has an invalid page. */
u32 cflru_collector_pick(struct cflru_collector *collector);

#endif
