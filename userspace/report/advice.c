// SPDX-License-Identifier: GPL-2.0-only
#include "advice.h"
#include "cli/error.h"
#include "journal-advice.h"
#include "policy/policy.h"

struct advice {
	const struct sim_results *results;
	const struct sim_results *journal;
	const struct sim_setup *setup;
	const struct sim_result *bare; /* with no cache */
	const struct sim_result *best;
	const struct sim_result *choice;
	bool helps;
};

static double saved(u64 with, u64 without)
{
	return without ? 1 - (double)with / (double)without : 0;
}

static double saving(const struct advice *a, const struct sim_result *row)
{
	return saved(sim_score(a->results, row), sim_score(a->results, a->bare));
}

static const struct sim_result *best_at(const struct advice *a, size_t size)
{
	const struct sim_result *best = sim_row(a->results, size, 1);
	size_t policy;

	for (policy = 2; policy < a->results->nr_policies; policy++)
		if (sim_score(a->results, sim_row(a->results, size, policy)) <
		    sim_score(a->results, best))
			best = sim_row(a->results, size, policy);
	return best;
}

static struct advice decide(const struct sim_results *results, const struct sim_setup *setup)
{
	struct advice a = { .results = results, .setup = setup, .bare = sim_row(results, 0, 0) };
	size_t size;

	a.best = best_at(&a, 0);
	for (size = 1; size < results->nr_sizes; size++)
		if (saving(&a, best_at(&a, size)) > saving(&a, a.best))
			a.best = best_at(&a, size);

	a.helps = saving(&a, a.best) >= ADVICE_WORTHWHILE;
	a.choice = a.best;
	for (size = results->nr_sizes; a.helps && size--;)
		if (saving(&a, best_at(&a, size)) >= ADVICE_GOOD_ENOUGH * saving(&a, a.best))
			a.choice = best_at(&a, size);
	return a;
}

/* Whether, at its best, it writes enough less in @mode than the choice does. */
static bool journal_helps(const struct advice *a, int mode)
{
	u64 plain = (a->helps ? a->choice : a->bare)->writebacks;

	return a->journal->rows &&
	       saved(a->journal->rows[mode].least_writebacks, plain) >= ADVICE_WORTHWHILE;
}

static const char *size_of(const struct sim_result *row, char text[BYTES_TEXT])
{
	return format_bytes(row->cache_blocks << CFLRU_BLOCK_SHIFT, text);
}

static void print_change(const char *what, u64 with, u64 without)
{
	if (with != without)
		printf("%s go from %llu to %llu (%+.0f%%).\n", what, without, with,
		       -100 * saved(with, without));
}

/* The settings with which the choice was simulated, none of them left to the device. */
static struct cflru_config config_of(const struct advice *a)
{
	const struct sim_input_options *input = &a->setup->input;
	size_t policy = (a->choice - a->results->rows) % a->results->nr_policies;
	struct cflru_config config = a->setup->plan.specs.items[policy].config;

	if (input->nand)
		config.params.erase_size = cflru_nand_erase_size(&input->nand->config);
	config.params.cluster = cflru_params_cluster(&config.params);
	config.max_age = a->results->survey.has_time ? input->flush_period / NSEC_PER_SEC : 0;
	return config;
}

/* To be freed. It leaves no setting to the defaults of "create" or of the module. */
static char *format_command(const struct advice *a)
{
	u64 kibibytes = a->choice->cache_blocks * (CFLRU_BLOCK_SIZE / 1024);
	const struct cflru_config config = config_of(a);
	const struct cflru_params *params = &config.params;
	bool whole = !(kibibytes % 1024);
	char *policy = format_string("%s:cluster=%u:window=%u:write_cost=%u:sequential_cutoff=%u",
				     params->policy->name, params->cluster, params->window,
				     params->write_cost, config.sequential_cutoff);
	char *command = format_string("%s --size %llu%c --policy %s --mode %s max_age=%u",
				      "cflructl create NAME DEVICE",
				      whole ? kibibytes / 1024 : kibibytes, whole ? 'M' : 'K',
				      policy, cflru_mode_name(config.mode), config.max_age);

	free(policy);
	return command;
}

static void print_choice(const struct advice *a, const char *measure)
{
	const struct sim_result *choice = a->choice, *bare = a->bare;
	char size[BYTES_TEXT];

	printf("Use a cache of %s with the policy %s: it saves %.0f%% of the %s.\n",
	       size_of(choice, size), choice->policy, 100 * saving(a, choice), measure);
	print_change("Blocks written", choice->writebacks, bare->writebacks);
	print_change("Blocks read", choice->read_misses, bare->read_misses);
	if (a->results->has_nand) {
		print_change("Page programs", choice->nand.page_programs, bare->nand.page_programs);
		print_change("Erases", choice->nand.block_erases, bare->nand.block_erases);
	}
	if (a->best->cache_blocks > choice->cache_blocks)
		printf("More memory adds little: %s would save %.0f%%.\n", size_of(a->best, size),
		       100 * saving(a, a->best));
}

static void print_refusal(const struct advice *a, const char *measure)
{
	const struct sim_results *results = a->results;
	char size[BYTES_TEXT];

	printf("A cache will not help%s: even one of %s saves under %.0f%% of the %s.\n",
	       journal_helps(a, ADVICE_DELAYED) ? " by itself" : "",
	       size_of(sim_row(results, results->nr_sizes - 1, 0), size), 100 * ADVICE_WORTHWHILE,
	       measure);
	if (results->survey.distinct > a->bare->references / 2)
		printf("Of %llu references, %llu are the first to their block.\n",
		       a->bare->references, results->survey.distinct);
}

static void print_flushes(const struct advice *a)
{
	u64 max_age = a->setup->input.flush_period;
	const struct sim_survey *survey = &a->results->survey;
	bool aged = max_age && survey->has_time;

	if (!survey->writes)
		return;
	if (survey->flushes || aged)
		printf("%s %llu of the %llu blocks written with a cache.\n",
		       aged ? "Flushes and max_age force" : "Flushes force",
		       a->choice->flush_writebacks, a->choice->writebacks);
	if (!survey->flushes)
		puts("The trace records no flushes. Many formats drop them, as does the kernel\n"
		     "above a device with no write cache. If there are any, less is saved.");
	if (max_age && !aged)
		puts("The trace has no times, so these figures are for max_age 0 (no limit).");
}

/* What the simulation could not know about the device. */
static void print_assumptions(const struct advice *a)
{
	const struct sim_survey *survey = &a->results->survey;
	u32 cluster = config_of(a).params.cluster;
	char size[BYTES_TEXT];

	if (a->helps && sim_misalignment(survey))
		puts("The requests are misaligned, so the saving may be overstated.");
	if (a->helps && survey->devices > 1)
		printf("The trace's %u devices share this one cache. --device advises on one.\n",
		       survey->devices);
	if (a->helps && cluster)
		printf("The clusters are for an erase block of %s.\n",
		       format_bytes((u64)cluster << CFLRU_BLOCK_SHIFT, size));
	if (a->results->has_nand || !survey->writes)
		return;
	puts("With --nand sd or emmc, the advice also weighs the order of the writes.");
	if (a->helps && !cluster)
		puts("Do that for an SD card or a USB stick, where the order matters most.");
}

static void print_sentences(const struct advice *a)
{
	const char *measure = a->results->has_nand ? "flash's time" : "I/O cost";

	if (a->helps)
		print_choice(a, measure);
	else
		print_refusal(a, measure);
	print_flushes(a);
	print_assumptions(a);
	if (a->helps) {
		char *command = format_command(a);

		printf("\n    %s\n", command);
		free(command);
	}
	if (journal_helps(a, ADVICE_DELAYED))
		journal_advice_print(a->journal, a->setup, a->bare->writebacks,
				     journal_helps(a, ADVICE_KEPT));
}

struct count {
	const char *key;
	u64 value;
};

static void add_columns(struct output *out, const struct count *counts, size_t number)
{
	while (number--)
		output_column(out, counts++->key, NULL);
}

static void add_counts(struct output *out, const struct count *counts, size_t number)
{
	for (; number; number--, counts++) {
		if (counts->value == SIM_NO_COUNT)
			output_none(out);
		else
			output_u64(out, counts->value);
	}
}

/* Where a cache will not help, the row is that of "none". */
static void print_row(const struct advice *a, enum output_format format)
{
	const struct sim_result *row = a->helps ? a->choice : a->bare, *bare = a->bare;
	const struct count counts[] = {
		{ "cache_blocks", a->helps ? row->cache_blocks : 0 },
		{ "read_misses", row->read_misses },
		{ "writebacks", row->writebacks },
		{ "flush_writebacks", row->flush_writebacks },
		{ "page_programs", row->nand.page_programs },
		{ "uncached_reads", bare->read_misses },
		{ "uncached_writes", bare->writebacks },
		{ "uncached_page_programs", bare->nand.page_programs },
	};
	const struct sim_results *j = a->journal;
	const struct count journal[] = {
		{ "journal_cache_blocks", journal_advice_count(j, ADVICE_KEPT, cache_blocks) },
		{ "journal_writebacks", journal_advice_count(j, ADVICE_KEPT, writebacks) },
		{ "journal_least", journal_advice_count(j, ADVICE_KEPT, least_writebacks) },
		{ "delayed_writebacks", journal_advice_count(j, ADVICE_DELAYED, writebacks) },
		{ "delayed_least", journal_advice_count(j, ADVICE_DELAYED, least_writebacks) },
	};
	char *command = a->helps ? format_command(a) : NULL;
	struct output *out = output_new(format);

	output_column(out, "trace", NULL);
	output_column(out, "policy", NULL);
	output_column(out, "saving", NULL);
	add_columns(out, counts, ARRAY_SIZE(counts));
	output_column(out, "command", NULL);
	add_columns(out, journal, ARRAY_SIZE(journal));

	output_text(out, row->trace);
	output_text(out, row->policy);
	output_ratio(out, saving(a, row));
	add_counts(out, counts, ARRAY_SIZE(counts));
	if (command)
		output_text(out, command);
	else
		output_none(out);
	add_counts(out, journal, ARRAY_SIZE(journal));
	output_finish(out, stdout);
	free(command);
}

void advice_print(const struct sim_results *results, const struct sim_results *journal,
		  const struct sim_setup *setup)
{
	struct advice advice = decide(results, setup);

	advice.journal = journal;
	if (setup->format == OUTPUT_TABLE)
		print_sentences(&advice);
	else
		print_row(&advice, setup->format);
}
