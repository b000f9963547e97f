// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "result.h"

double sim_ratio(u64 count, u64 yardstick)
{
	if (count == SIM_NO_COUNT || yardstick == SIM_NO_COUNT || (count && !yardstick))
		return NAN;
	return yardstick ? (double)count / (double)yardstick : 1;
}

static double share(u64 part, u64 whole)
{
	return whole ? (double)part / (double)whole : NAN;
}

void sim_result_clear(struct sim_result *row)
{
	/* All ones are both SIM_NO_COUNT and a NaN. */
	memset(row, 0xff, sizeof(*row));
	row->trace = NULL;
	row->policy = NULL;
}

static void fill_counts(struct sim_result *row, const struct sim_cache *cache)
{
	const struct cflru_dir_counters *counters = &cache->dir.counters;

	row->read_hits = counters->read_hits;
	row->write_hits = counters->write_hits;
	row->write_misses = counters->write_misses;
	row->bypasses = counters->bypasses;
	row->clean_evictions = counters->clean_evictions;
	row->dirty_evictions = counters->dirty_evictions;
	row->flush_writebacks = cache->flush_writebacks;
	row->hits = row->read_hits + row->write_hits;
	row->hit_ratio = share(row->hits, row->references);
	row->warm_hit_ratio = share(row->hits, row->references - row->cold_misses);
	row->ns_per_reference = share(cache->cpu_ns, row->references);
}

void sim_result_fill(struct sim_result *row, const struct sim_cache *cache,
		     const struct sim_input *input, u32 write_cost)
{
	bool floor = cache->spec->kind == SIM_FLOOR;

	row->references = sim_references(&input->survey);
	row->cold_misses = input->survey.distinct;
	row->read_misses = cache->dir.counters.read_misses;
	row->writebacks = cache[floor].writebacks;
	row->cost = row->read_misses + write_cost * row->writebacks;
	if (floor)
		return;

	fill_counts(row, cache);
	if (cache->spec->journal_blocks) {
		row->journal_writes = cache->journal_writes;
		row->final_writebacks = cache->final_writebacks;
		row->commits = cache->commits;
		row->least_writebacks = min(cache->writebacks,
					    cache[!input->survey.has_data].writebacks);
	}
	if (input->options->nand) {
		row->nand = cache->nand;
		row->write_amplification = share(cache->nand.page_programs, row->writebacks);
	}
}
