// SPDX-License-Identifier: GPL-2.0-only
#include "columns.h"
#include "journal-advice.h"

#define JOURNAL_SIZE "32M"
#define KEPT "lru:journal=" JOURNAL_SIZE
#define POLICIES KEPT "," KEPT ":mode=delayed"

/* 128 MiB. It has to hold the file system's own journal, which a short trace sees only in part. */
#define CACHE_BLOCKS 32768U

int journal_advice_simulate(const struct sim_setup *setup, struct sim_input *input, u64 largest,
			    struct sim_results *journal)
{
	const struct sim_survey *survey = &input->survey;
	struct cache_size size = { .blocks = min(largest, CACHE_BLOCKS) };
	const struct sim_input_options *options = input->options;
	struct sim_input_options no_flash = *options;
	struct sim_plan plan = setup->plan;
	struct cflru_error error;
	int status;

	if (!survey->flushes || !survey->writes || survey->devices > 1)
		return 0;

	plan.specs = (struct sim_specs){};
	plan.sizes = &size;
	plan.nr_sizes = 1;
	sim_specs_add(&plan.specs, POLICIES, plan.write_cost, &error);

	/* Only blocks are reported, which are the same on any flash. */
	no_flash.nand = NULL;
	input->options = &no_flash;
	status = sim_compare(&plan, input, journal);
	input->options = options;

	/* These would point at what ends here. */
	journal->sizes = NULL;
	journal->rows[ADVICE_KEPT].policy = NULL;
	journal->rows[ADVICE_DELAYED].policy = NULL;
	sim_specs_exit(&plan.specs);
	return status;
}

static void print_mode(const char *mode, const struct sim_result *row, u64 bare)
{
	double most = (double)row->writebacks, least = (double)row->least_writebacks;

	if (row->least_writebacks == row->writebacks)
		printf("  %s: %llu blocks, %.0f%% of that\n", mode, row->writebacks,
		       100 * most / (double)bare);
	else
		printf("  %s: %llu to %llu blocks, %.0f%% to %.0f%% of that\n", mode,
		       row->least_writebacks, row->writebacks, 100 * least / (double)bare,
		       100 * most / (double)bare);
}

static double percent_before_the_end(const struct sim_result *row, u64 bare)
{
	return 100 * (double)(row->writebacks - row->final_writebacks) / (double)bare;
}

void journal_advice_print(const struct sim_results *journal, const struct sim_setup *setup,
			  u64 bare, bool saves)
{
	u64 max_age = journal->survey.has_time ? setup->input.flush_period / NSEC_PER_SEC : 0;
	u64 kibibytes = journal->rows->cache_blocks * (CFLRU_BLOCK_SIZE / 1024);
	bool too_short = journal->rows->final_writebacks > journal->rows->writebacks / 4;
	bool whole = !(kibibytes % 1024);

	printf("\nA journal makes flushes cheap. The trace writes %llu blocks, and with one:\n",
	       bare);
	print_mode("every flush kept", &journal->rows[ADVICE_KEPT], bare);
	print_mode("mode delayed", &journal->rows[ADVICE_DELAYED], bare);
	if (too_short)
		printf("The trace is too short to show the full saving: about %llu of those\n"
		       "blocks are written only at its end, when the cache is emptied.\n"
		       "Before that, the two modes write up to %.0f%% and %.0f%% as many.\n",
		       journal->rows->final_writebacks,
		       percent_before_the_end(&journal->rows[ADVICE_KEPT], bare),
		       percent_before_the_end(&journal->rows[ADVICE_DELAYED], bare));
	if (max_age)
		printf("With --mode delayed, a power cut loses up to %llu s of work.\n", max_age);
	else
		puts("With --mode delayed and no max_age, a power cut can lose work of any age.");
	if (!journal->survey.has_data)
		report_assumed_compression(stdout);

	if (!saves) {
		puts("With every flush kept, these figures show no saving worth a journal.");
		if (too_short)
			puts("Record a longer trace before you decide.");
		return;
	}
	printf("\n    cflructl journal format DEVICE --size " JOURNAL_SIZE " --shrink\n"
	       "    cflructl create NAME DEVICE --size %llu%c --policy lru:cluster=0:sequential_cutoff=0 --mode writeback max_age=%llu\n",
	       whole ? kibibytes / 1024 : kibibytes, whole ? 'M' : 'K', max_age);
}
