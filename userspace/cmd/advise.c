// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "report/advice-search.h"
#include "report/advice.h"
#include "report/columns.h"
#include "report/journal-advice.h"
#include "sim/options.h"

/* The baseline comes first. Of equals, the earlier one is advised. */
#define POLICIES "none,lru,cflru,arc,frugal:cluster=auto,frugal"
#define NAND_POLICIES POLICIES ",lru:cluster=auto,arc:cluster=auto"

#define SMALLEST_BLOCKS 256
#define DEFAULT_LARGEST "1G"
#define DEFAULT_MAX_AGE "60"

/* Replaces the plan's one size by sizes that double up to it, or until the trace fits. */
static void make_ladder(struct sim_plan *plan, const struct sim_survey *survey)
{
	u64 largest = sim_capacity(plan->sizes, survey), blocks = SMALLEST_BLOCKS;

	plan->sizes = need(reallocarray(plan->sizes, fls64(largest), sizeof(*plan->sizes)));
	for (plan->nr_sizes = 0;; blocks *= 2) {
		plan->sizes[plan->nr_sizes++] =
			(struct cache_size){ .blocks = min(blocks, largest) };
		if (blocks >= min(largest, survey->distinct))
			break;
	}
}

static int advise(struct sim_setup *setup, const char *name)
{
	struct sim_results results = {}, journal = {};
	struct sim_input input;
	int status = sim_input_open(&input, name, &setup->input) ?: sim_input_spool(&input);

	if (!status) {
		u64 largest = sim_capacity(setup->plan.sizes, &input.survey);

		make_ladder(&setup->plan, &input.survey);
		if (setup->input.nand)
			status = advice_search(&setup->plan, &input, &results);
		else
			status = sim_compare(&setup->plan, &input, &results);
		status = status ?: journal_advice_simulate(setup, &input, largest, &journal);
	}
	if (!status) {
		report_misalignment(&results);
		advice_print(&results, &journal, setup);
	}
	free(results.rows);
	free(journal.rows);
	sim_input_close(&input);
	return status;
}

static int run(int argc __always_unused, char **argv)
{
	struct sim_setup setup;
	int status;

	sim_typed.sizes_option = "--max-size";
	sim_typed.sizes = sim_typed.sizes ?: DEFAULT_LARGEST;
	sim_typed.flush_period = sim_typed.flush_period ?: DEFAULT_MAX_AGE;
	sim_typed.policies = sim_typed.nand ? NAND_POLICIES : POLICIES;
	status = sim_setup_init(&setup, &sim_typed);
	if (!status && setup.plan.nr_sizes > 1)
		status = fail(EXIT_USAGE, "--max-size takes one size");
	/* The module takes whole seconds. */
	setup.input.flush_period = DIV_ROUND_UP(setup.input.flush_period, NSEC_PER_SEC) *
				   NSEC_PER_SEC;
	setup.input.journal = true;
	status = status ?: advise(&setup, argv[0]);
	sim_setup_exit(&setup);
	return status;
}

static const struct command_option options[] = {
	{ .name = "max-size",
	  .argument = "SIZE",
	  .help = "the largest cache to consider (default " DEFAULT_LARGEST ")",
	  .value = &sim_typed.sizes },
	{ .name = "max-age",
	  .argument = "TIME",
	  .help = "how long a block may stay dirty (default " DEFAULT_MAX_AGE "s; 0: no limit)",
	  .value = &sim_typed.flush_period },
	SIM_COMMAND_OPTIONS,
	OPTION_OUTPUT(&sim_typed.output),
	TRACE_COMMAND_OPTIONS,
	{}
};

static struct command advise_command = {
	.name = "advise",
	.summary = "say which cache size and policy suit a trace",
	.usage = "TRACE",
	.description =
		"Simulates the main policies at sizes from 1M up, flushes included, and names\n"
		"the smallest cache that gets nine tenths of the best saving, or says that a\n"
		"cache will not help. It judges by cost or, with --nand, by the flash's time.\n"
		"If the trace has flushes, it also says what a journal would save.\n",
	.examples = "cflructl advise card.trace\n"
		    "# For an SD card, with at most 128M to spare\n"
		    "cflructl advise card.trace --nand sd --max-size 128M\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(advise_command);
