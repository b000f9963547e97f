// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "device/block.h"
#include "device/target.h"
#include "wear.h"

/* In a block device's "stat", counted from 0. */
#define SECTORS_WRITTEN 6

/* life_time counts tenths of the rated life, from 1. */
#define TENTHS 10UL

u64 wear_bytes_written(dev_t number)
{
	char *line = block_attribute(number, "stat"), *rest = line;
	u64 sectors = 0;

	for (int field = 0; line && field <= SECTORS_WRITTEN; field++)
		sectors = strtoull(rest, &rest, 10);
	free(line);
	return sectors << SECTOR_SHIFT;
}

/* There is a figure for each of two kinds of cell, and the worse one counts. */
char *wear_explain_life_time(const char *value)
{
	char *rest;
	unsigned long first = strtoul(value, &rest, 16), second = strtoul(rest, NULL, 16);
	unsigned long worst = max(first, second);

	if (!worst || worst > TENTHS + 1)
		return format_string("not reported");
	if (worst > TENTHS)
		return format_string("its rated life is used up");
	return format_string("%lu to %lu%% of its rated life is used", 10 * (worst - 1),
			     10 * worst);
}

char *wear_explain_pre_eol_info(const char *value)
{
	static const char *const meanings[] = {
		"not reported",
		"it has enough spare blocks",
		"warning, 80% of its spare blocks are used",
		"urgent, 90% of its spare blocks are used",
	};
	unsigned long state = strtoul(value, NULL, 16);

	return format_string("%s", meanings[state < ARRAY_SIZE(meanings) ? state : 0]);
}
