// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "columns.h"
#include "sim/journalled.h"

enum column_type {
	TEXT,
	COUNT,
	SECONDS, /* a count of nanoseconds */
	SHARE,
	FACTOR,
	TENTHS,
};

enum column_use {
	ALWAYS,
	WITH_NAND,
	WITH_JOURNAL,
};

struct column {
	const char *key;
	const char *title; /* NULL if tables leave it out */
	size_t offset;
	enum column_type type;
	enum column_use use;
};

#define AT(field) offsetof(struct sim_result, field)

static const struct column columns[] = {
	{ "trace", NULL, AT(trace), TEXT, ALWAYS },
	{ "cache_blocks", "CACHE", AT(cache_blocks), COUNT, ALWAYS },
	{ "policy", "POLICY", AT(policy), TEXT, ALWAYS },
	{ "references", NULL, AT(references), COUNT, ALWAYS },
	{ "hits", NULL, AT(hits), COUNT, ALWAYS },
	{ "hit_ratio", "HITS", AT(hit_ratio), SHARE, ALWAYS },
	{ "warm_hit_ratio", "WARM", AT(warm_hit_ratio), SHARE, ALWAYS },
	{ "read_hits", "R-HITS", AT(read_hits), COUNT, ALWAYS },
	{ "read_misses", "R-MISSES", AT(read_misses), COUNT, ALWAYS },
	{ "write_hits", "W-HITS", AT(write_hits), COUNT, ALWAYS },
	{ "write_misses", "W-MISSES", AT(write_misses), COUNT, ALWAYS },
	{ "cold_misses", NULL, AT(cold_misses), COUNT, ALWAYS },
	{ "bypasses", NULL, AT(bypasses), COUNT, ALWAYS },
	{ "clean_evictions", NULL, AT(clean_evictions), COUNT, ALWAYS },
	{ "dirty_evictions", NULL, AT(dirty_evictions), COUNT, ALWAYS },
	{ "writebacks", "WRITEBACKS", AT(writebacks), COUNT, ALWAYS },
	{ "flush_writebacks", NULL, AT(flush_writebacks), COUNT, ALWAYS },
	{ "cost", "COST", AT(cost), COUNT, ALWAYS },
	{ "cost_vs_lru", "/LRU", AT(cost_vs_lru), FACTOR, ALWAYS },
	{ "cost_vs_floor", "/FLOOR", AT(cost_vs_floor), FACTOR, ALWAYS },
	{ "rank", NULL, AT(rank), COUNT, ALWAYS },
	{ "ns_per_reference", "NS/REF", AT(ns_per_reference), TENTHS, ALWAYS },
	{ "page_programs", "PROGRAMS", AT(nand.page_programs), COUNT, WITH_NAND },
	{ "block_erases", "ERASES", AT(nand.block_erases), COUNT, WITH_NAND },
	{ "page_reads", NULL, AT(nand.page_reads), COUNT, WITH_NAND },
	{ "gc_copies", NULL, AT(nand.gc_copies), COUNT, WITH_NAND },
	{ "write_amplification", "AMP", AT(write_amplification), TENTHS, WITH_NAND },
	{ "busy_ns", NULL, AT(nand.busy_ns), COUNT, WITH_NAND },
	{ NULL, "BUSY(S)", AT(nand.busy_ns), SECONDS, WITH_NAND },
	{ "energy_nj", NULL, AT(nand.energy_nj), COUNT, WITH_NAND },
	{ "programs_vs_lru", NULL, AT(programs_vs_lru), FACTOR, WITH_NAND },
	{ "journal_writes", "JOURNAL", AT(journal_writes), COUNT, WITH_JOURNAL },
	{ "final_writebacks", NULL, AT(final_writebacks), COUNT, WITH_JOURNAL },
	{ "commits", NULL, AT(commits), COUNT, WITH_JOURNAL },
	{ "least_writebacks", "AT-BEST", AT(least_writebacks), COUNT, WITH_JOURNAL },
};

void report_assumed_compression(FILE *file)
{
	fprintf(file,
		"The trace has no data, so the range is for blocks that compress %d to %d times.\n"
		"Encrypted or compressed data does not. A dm-log-writes log gives one figure.\n",
		SIM_POOR_COMPRESSION, SIM_GOOD_COMPRESSION);
}

static bool is_shown(const struct column *column, const struct sim_results *results)
{
	return column->use == ALWAYS ||
	       (column->use == WITH_NAND ? results->has_nand : results->has_journal);
}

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
		if (is_shown(&columns[i], results))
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
		if (is_shown(&columns[i], results))
			output_column(out, columns[i].key, columns[i].title);
	for (i = 0; i < count; i++)
		add_rows(out, &results[i], format == OUTPUT_TABLE);
	return out;
}
