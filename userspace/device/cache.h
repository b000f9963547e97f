/* SPDX-License-Identifier: GPL-2.0-only */
/* Making a cache, from the command line and from /etc/cflrutab alike. */
#ifndef CFLRU_DEVICE_CACHE_H
#define CFLRU_DEVICE_CACHE_H

#include <sys/types.h>

#include "cli/parse.h"
#include "pairs.h"

struct cache_plan {
	const char *name;
	const char *device; /* as block_find() takes it */
	struct cache_size size; /* a share is one of the RAM */
	bool default_size; /* so it may grow to suit a journal */
	struct pairs settings; /* those that the user gave; to be freed */
	bool read_only;
};

/* The device that @plan means, also while its cache runs. 0 if that is not there. */
dev_t cache_find_device(const struct cache_plan *plan);

/*
 * Looks at the device, unless @number is 0, and warns of what will not work on it.
 * Returns the settings that the cache would get, to be freed.
 */
struct pairs cache_review(const struct cache_plan *plan, const char *path, dev_t number);

/* These two return exit codes. With @dry_run, this prints the table line and changes nothing. */
int cache_create(const struct cache_plan *plan, bool dry_run);

/* The blocks that @size means on this machine, over a device of @sectors. */
int cache_choose_blocks(const struct cache_size *size, u64 sectors, u64 *blocks);

/* Says what the running cache called @name made of cluster=auto, if @settings have that. */
void cache_show_cluster(const char *name, const struct pairs *settings);

#endif
