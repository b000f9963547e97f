/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The journal of a device that is to be cached. To cflructl the setting "journal" is on, off or a
 * size: the sector that the target takes is found on the device. Functions return exit codes.
 */
#ifndef CFLRU_DEVICE_JOURNAL_H
#define CFLRU_DEVICE_JOURNAL_H

#include "cache.h"
#include "target.h"

/* How the device is shared between the cache and the journal. */
struct device_layout {
	u64 sectors; /* of the cached device, and so the journal's first */
	u32 journal_blocks; /* 0 if the cache is to use none */
	u64 log_bytes; /* of the file system's own journal */
};

/* Returns 0 or -EINVAL. */
int check_journal_setting(const char *value, struct cflru_error *error);

/* Finds the journal and, unless this is a @dry_run, recovers or makes it as needed. */
int journal_prepare(const struct cache_plan *plan, const char *path, dev_t number, bool dry_run,
		    struct device_layout *layout);

/* The least cache that suits a file system whose own journal has @log_bytes. */
u64 journal_cache_bytes(u64 log_bytes);

/* Returns the size for a cache that would have @blocks: more, if it may and needs to grow. */
u64 journal_size_cache(const char *name, const struct device_layout *layout, u64 blocks,
		       bool may_grow);

/* For a running cache: takes the room for its journal off *@sectors, the size of its device. */
int journal_follow(const struct target *cache, u64 *sectors);

/* Turns its journal off, and makes one at @sector for its next table. */
int journal_move(const struct target *cache, u64 sector);

#endif
