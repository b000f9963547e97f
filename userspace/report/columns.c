// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "columns.h"

enum column_type {
	TEXT,
	COUNT,
	SECONDS, /* a count of nanoseconds */
	SHARE,
	FACTOR,
	TENTHS,
};

struct column {
	const char *key;
	const char *title; /* NULL if tables leave it out */
	size_t offset;
	enum column_type type;
	bool nand;
};

#define AT(field) offsetof(struct sim_result, field)

static const struct column columns[] = {
	{ "trace", NULL, AT(trace), TEXT, false },
	{ "cache_blocks", "CACHE", AT(cache_blocks), COUNT, false },
	{ "policy", "POLICY", AT(policy), TEXT, false },
	{ "references", NULL, AT(references), COUNT, false },
	{ "hits", NULL, AT(hits), COUNT, false },
	{ "hit_ratio", "HITS", AT(hit_ratio), SHARE, false },
	{ "warm_hit_ratio", "WARM", AT(warm_hit_ratio), SHARE, false },
	{ "read_hits", "R-HITS", AT(read_hits), COUNT, false },
	{ "read_misses", "R-MISSES", AT(read_misses), COUNT, false },
	{ "write_hits", "W-HITS", AT(write_hits), COUNT, false },
	{ "write_misses", "W-MISSES", AT(write_misses), COUNT, false },
	{ "cold_misses", NULL, AT(cold_misses), COUNT, false },
	{ "bypasses", NULL, AT(bypasses), COUNT, false },
	{ "clean_evictions", NULL, AT(clean_evictions), COUNT, false },
	{ "dirty_evictions", NULL, AT(dirty_evictions), COUNT, false },
	{ "writebacks", "WRITEBACKS", AT(writebacks), COUNT, false },
	{ "flush_writebacks", NULL, AT(flush_writebacks), COUNT, false },
	{ "cost", "COST", AT(cost), COUNT, false },
	{ "cost_vs_lru", "/LRU", AT(cost_vs_lru), FACTOR, false },
	{ "cost_vs_floor", "/FLOOR", AT(cost_vs_floor), FACTOR, false },
	{ "rank", NULL, AT(rank), COUNT, false },
	{ "ns_per_reference", "NS/REF", AT(ns_per_reference), TENTHS, false },
	{ "page_programs", "PROGRAMS", AT(nand.page_programs), COUNT, true },
	{ "block_erases", "ERASES", AT(nand.block_erases), COUNT, true },
	{ "page_reads", NULL, AT(nand.page_reads), COUNT, true },
	{ "gc_copies", NULL, AT(nand.gc_copies), COUNT, true },
	{ "write_amplification", "AMP", AT(write_amplification), TENTHS, true },
	{ "busy_ns", NULL, AT(nand.busy_ns), COUNT, true },
	{ NULL, "BUSY(S)", AT(nand.busy_ns), SECONDS, true },
	{ "energy_nj", NULL, AT(nand.energy_nj), COUNT, true },
	{ "programs_vs_lru", NULL, AT(programs_vs_lru), FACTOR, true },
};

char *report_survey(const struct sim_results *results)
{
	const struct sim_survey *survey = &results->survey;
	static const char form[] =
		"%llu reads, %llu writes, %llu flushes, %llu discards; %llu cold misses (%s)";
	char footprint[BYTES_TEXT];

	format_bytes(survey->distinct << CFLRU_BLOCK_SHIFT, footprint);
	return format_string(form, survey->reads, survey->writes, survey->flushes, survey->discards,
			     survey->distinct, footprint);
}

void report_misalignment(const struct sim_results *results)
{
	u32 sectors = sim_misalignment(&results->survey);

	if (!sectors)
		return;
	notice("%s: many requests are misaligned by %u sectors, so neighbours seem to share blocks",
	       results->trace, sectors);
	notice("if they went to a partition, that overstates the saving: give --partition-start %u",
	       sectors);
}

static void add_cell(struct output *out, const struct column *column, const struct sim_result *row)
{
	const void *field = (const char *)row + column->offset;
	const double *real = field;
	const u64 *count = field;

	if (column->type == TEXT)
		output_text(out, *(const char *const *)field);
	else if (column->type == SHARE)
		output_ratio(out, *real);
	else if (column->type == FACTOR || column->type == TENTHS)
		output_real(out, *real, column->type == FACTOR ? 3 : 1);
	else if (*count == SIM_NO_COUNT)
		output_none(out);
	else if (column->type == SECONDS)
		output_real(out, (double)*count / NSEC_PER_SEC, 2);
	else
		output_u64(out, *count);
}

static void add_row(struct output *out, const struct sim_results *results,
		    const struct sim_result *row)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(columns); i++)
		if (results->has_nand || !columns[i].nand)
			add_cell(out, &columns[i], row);
}

/* The floor, which has no rank, comes first. */
static void add_ranked_rows(struct output *out, const struct sim_results *results, size_t size)
{
	size_t rank, policy;

	for (rank = 0; rank <= results->nr_policies; rank++)
		for (policy = 0; policy < results->nr_policies; policy++)
			if (sim_row(results, size, policy)->rank == (rank ?: SIM_NO_COUNT))
				add_row(out, results, sim_row(results, size, policy));
}

static void add_rows(struct output *out, const struct sim_results *results, bool ranked)
{
	size_t i;

	for (i = 0; ranked && i < results->nr_sizes; i++)
		add_ranked_rows(out, results, i);
	for (i = 0; !ranked && i < results->nr_sizes * results->nr_policies; i++)
		add_row(out, results, &results->rows[i]);
}

struct output *report_rows(const struct sim_results *results, size_t count,
			   enum output_format format)
{
	struct output *out = output_new(format);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(columns); i++)
		if (results->has_nand || !columns[i].nand)
			output_column(out, columns[i].key, columns[i].title);
	for (i = 0; i < count; i++)
		add_rows(out, &results[i], format == OUTPUT_TABLE);
	return out;
}
