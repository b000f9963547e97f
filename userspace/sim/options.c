// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "options.h"

#define MAX_THREADS 4096
#define MAX_FLUSH_SECONDS 1e9

struct sim_options sim_typed;

int sim_append_option(char **list, const char *value)
{
	char *before = *list;

	*list = format_string("%s%s%s", before ?: "", before ? "," : "", value);
	free(before);
	return 0;
}

static int add_size(struct sim_plan *plan, const char *option, const char *text,
		    struct cflru_error *error)
{
	struct cache_size *size;

	plan->sizes = need(reallocarray(plan->sizes, plan->nr_sizes + 1, sizeof(*size)));
	size = &plan->sizes[plan->nr_sizes++];
	if (parse_cache_size(option, text, size, error))
		return -EINVAL;
	if (size->blocks > CFLRU_MAX_CAPACITY)
		return cflru_refuse(error, "Invalid %s '%.40s': the most is %u blocks (1T)", option,
				    text, CFLRU_MAX_CAPACITY);
	return 0;
}

static int parse_plan(struct sim_plan *plan, const struct sim_options *typed,
		      struct cflru_error *error)
{
	struct cflru_config config;
	char *copy, *rest;
	int r;

	cflru_config_init(&config);
	if (typed->write_cost && cflru_config_set(&config, "write_cost", typed->write_cost, error))
		return -EINVAL;
	plan->write_cost = config.params.write_cost;
	if (typed->jobs &&
	    cflru_parse_u32("--jobs", typed->jobs, 1, MAX_THREADS, &plan->threads, error))
		return -EINVAL;

	r = sim_specs_add(&plan->specs, typed->policies, plan->write_cost, error);
	copy = need(strdup(typed->sizes));
	for (rest = copy; rest && !r;)
		r = add_size(plan, typed->sizes_option, strsep(&rest, ","), error);
	free(copy);
	return r;
}

static int parse_input(struct sim_setup *setup, const struct sim_options *typed,
		       struct cflru_error *error)
{
	double seconds = 0;

	if (typed->flush_period && parse_seconds("time", typed->flush_period, &seconds, error))
		return -EINVAL;
	setup->input.flush_period = (u64)(min(seconds, MAX_FLUSH_SECONDS) * NSEC_PER_SEC);
	setup->input.journal = sim_specs_have_journal(&setup->plan.specs);
	setup->input.per_request = typed->per_request;
	setup->input.trace = trace_command_options;
	if (!typed->nand)
		return 0;
	setup->input.nand = &setup->nand;
	return sim_parse_nand(typed->nand, &setup->nand, error);
}

int sim_setup_init(struct sim_setup *setup, const struct sim_options *typed)
{
	struct cflru_error error;

	*setup = (struct sim_setup){};
	if (parse_plan(&setup->plan, typed, &error) || parse_input(setup, typed, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	return output_parse_format(typed->output, &setup->format);
}

void sim_setup_exit(struct sim_setup *setup)
{
	sim_specs_exit(&setup->plan.specs);
	free(setup->plan.sizes);
}
