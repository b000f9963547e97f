/* SPDX-License-Identifier: GPL-2.0-only */
/* Making a cache, from the command line and from /etc/cflrutab alike. */
#ifndef CFLRU_DEVICE_CACHE_H
#define CFLRU_DEVICE_CACHE_H

#include "cli/parse.h"
#include "pairs.h"

struct cache_plan {
	const char *name;
	const char *device; /* as block_find() takes it */
	struct cache_size size; /* a share is one of the RAM */
	struct pairs settings;
	bool read_only;
};

/* Starts with the settings that spare the flash most. Free the settings afterwards. */
void cache_plan_init(struct cache_plan *plan);

/* These return exit codes. With @dry_run, this prints the table line and changes nothing. */
int cache_create(const struct cache_plan *plan, bool dry_run);

/* The blocks that @size means on this machine, over a device of @sectors. */
int cache_choose_blocks(const struct cache_size *size, u64 sectors, u64 *blocks);

#endif
