/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One simulated cache. It owns a directory just as the cflru target does, but
 * has no data, and its write-backs are done as soon as they are ordered.
 */
#ifndef CFLRU_SIM_CACHE_H
#define CFLRU_SIM_CACHE_H

#include "directory/directory.h"
#include "flash.h"
#include "future.h"

struct sim_cache {
	/* Set these, and zero the rest. */
	const struct sim_spec *spec;
	u32 capacity;
	const struct sim_future *future; /* for opt, and for each half of the floor */
	bool hopeful; /* with a journal and no data: it stands for the good end of the range */
	u64 busy_limit; /* as in struct sim_plan; only for a spooled input */

	struct cflru_dir dir; /* without a cache, only its counters are used */
	struct sim_flash flash; /* unused if its nand is NULL */
	struct sim_journalled *journalled; /* if it is set, it has the directory */

	/* These, and dir.counters, outlive sim_cache_stop(). */
	u64 writebacks;
	u64 flush_writebacks; /* those that flushes and FUA writes forced */
	u64 journal_writes; /* those that were the journal's */
	u64 final_writebacks; /* those that were left to the end, with a journal */
	u64 commits;
	struct cflru_nand_counters nand;
	u64 cpu_ns;
};

/* Returns an exit code. sim_cache_stop() follows either way. */
int sim_cache_start(struct sim_cache *cache, const struct sim_input *input);

/* Returns an exit code. Only a cache with a journal can fail, and needs a spooled input. */
int sim_cache_feed(struct sim_cache *cache, const struct sim_event *events, size_t count);

/* Whether its flash has passed the limit, so that its counts are of no use. */
bool sim_cache_is_beaten(const struct sim_cache *cache);

/* Writes back what is still dirty, and frees the memory. */
void sim_cache_stop(struct sim_cache *cache);

#endif
