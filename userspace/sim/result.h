/* SPDX-License-Identifier: GPL-2.0-only */
/* What a comparison found. */
#ifndef CFLRU_SIM_RESULT_H
#define CFLRU_SIM_RESULT_H

#include "cache.h"
#include "cli/parse.h"

/* A count that does not apply. A ratio that does not is NaN. */
#define SIM_NO_COUNT U64_MAX

/* One policy at one size. Documentation/simulation.md explains each field as a column. */
struct sim_result {
	const char *trace;
	const char *policy;
	u64 cache_blocks;
	u64 rank;
	u64 references;
	u64 hits;
	u64 read_hits;
	u64 read_misses;
	u64 write_hits;
	u64 write_misses;
	u64 cold_misses;
	u64 bypasses;
	u64 clean_evictions;
	u64 dirty_evictions;
	u64 writebacks;
	u64 flush_writebacks;
	u64 journal_writes;
	u64 final_writebacks;
	u64 commits;
	u64 least_writebacks;
	u64 cost;
	struct cflru_nand_counters nand;
	double hit_ratio;
	double warm_hit_ratio;
	double cost_vs_lru;
	double cost_vs_floor;
	double programs_vs_lru;
	double write_amplification;
	double ns_per_reference;
};

/* Of one trace. */
struct sim_results {
	const char *trace;
	struct sim_survey survey;
	bool has_nand;
	bool has_journal;
	const struct cache_size *sizes;
	size_t nr_sizes;
	size_t nr_policies;
	struct sim_result *rows; /* size by size, and both in the order in which they were given */
};

static inline struct sim_result *sim_row(const struct sim_results *results, size_t size,
					 size_t policy)
{
	return &results->rows[size * results->nr_policies + policy];
}

/* Leaves every figure of @row as one that does not apply. */
void sim_result_clear(struct sim_result *row);

/* Fills in the counts of a stopped @cache. For the floor or a range, that is the first of two. */
void sim_result_fill(struct sim_result *row, const struct sim_cache *cache,
		     const struct sim_input *input, u32 write_cost);

/* What is ranked: the flash's busy time if there is one, else the cost. May be SIM_NO_COUNT. */
static inline u64 sim_score(const struct sim_results *results, const struct sim_result *row)
{
	return results->has_nand ? row->nand.busy_ns : row->cost;
}

/* @count / @yardstick: 1 if both are 0, and NaN if either is missing or only @yardstick is 0. */
double sim_ratio(u64 count, u64 yardstick);

#endif
