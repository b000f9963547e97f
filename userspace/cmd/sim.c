// SPDX-License-Identifier: GPL-2.0-only
#include <unistd.h>

#include "cli/error.h"
#include "policy/policy.h"
#include "report/columns.h"
#include "report/html.h"
#include "report/plot.h"
#include "report/text.h"
#include "sim/explain.h"
#include "sim/options.h"

#define DEFAULT_POLICIES "lru,cflru,dch-cflru,2q,arc,watt,frugal,opt,floor"
#define DEFAULT_NAND_POLICIES DEFAULT_POLICIES ",frugal:cluster=auto,none"
#define DEFAULT_SIZES "0.1%,1%,10%"

static char *policies, *sizes;
static const char *plot, *report;
static bool explain, list_policies;

struct traces {
	const char **names;
	size_t count;
};

static void add_name(struct traces *traces, const char *name)
{
	traces->names = need(reallocarray(traces->names, traces->count + 1, sizeof(name)));
	traces->names[traces->count++] = name;
}

static bool in_group(const char *workload, const char *group)
{
	bool pattern = !strncmp(workload, "wl", 2);

	return !strcmp(group, "all") || !strcmp(group, pattern ? "patterns" : "synthetic");
}

/* As with a single built-in workload, a file of the same name wins. */
static void add_operand(struct traces *traces, const char *operand)
{
	bool is_file = !access(operand, F_OK);
	size_t before = traces->count;
	unsigned int i;

	for (i = 0; !is_file && trace_workload_name(i); i++)
		if (in_group(trace_workload_name(i), operand))
			add_name(traces, trace_workload_name(i));
	if (traces->count == before)
		add_name(traces, operand);
}

static void print_table(const struct sim_results *results, bool first)
{
	char *name = text_printable(results->trace), *survey = report_survey(results);

	printf("%s%s: %s\n\n", first ? "" : "\n", name, survey);
	output_finish(report_rows(results, 1, OUTPUT_TABLE), stdout);
	free(survey);
	free(name);
}

static int simulate(const struct sim_setup *setup, const char *name, struct sim_results *results)
{
	struct sim_input input;
	int status = sim_input_open(&input, name, &setup->input);

	if (!status && setup->input.flush_period && !input.survey.has_time)
		status = fail(EXIT_FAILURE, "%s: --flush-every needs a trace with times", name);
	if (!status && explain)
		status = sim_explain(&setup->plan, &input, setup->format);
	if (!status)
		status = sim_compare(&setup->plan, &input, results);
	if (!status)
		report_misalignment(results);
	if (!status && results->has_journal && !results->survey.has_data)
		report_assumed_compression(stderr);
	if (!status && explain && setup->format == OUTPUT_TABLE)
		putchar('\n');
	sim_input_close(&input);
	return status;
}

static int simulate_all(const struct sim_setup *setup, const struct traces *traces)
{
	struct sim_results *results = need(calloc(traces->count, sizeof(*results)));
	int status = 0;
	size_t i;

	for (i = 0; i < traces->count && !status; i++) {
		status = simulate(setup, traces->names[i], &results[i]);
		if (!status && setup->format == OUTPUT_TABLE)
			print_table(&results[i], !i);
	}
	if (!status && setup->format != OUTPUT_TABLE && !explain)
		output_finish(report_rows(results, traces->count, setup->format), stdout);
	if (!status && plot)
		status = plot_save(plot, results, traces->count);
	if (!status && report)
		status = html_save(report, results, traces->count, setup->plan.write_cost);

	for (i = 0; i < traces->count; i++)
		free(results[i].rows);
	free(results);
	return status;
}

static int check_usage(const struct traces *traces)
{
	if (!traces->count)
		return fail(EXIT_USAGE, "sim needs a TRACE; try 'cflructl sim --help'");
	if (explain && (traces->count > 1 || !sizes))
		return fail(EXIT_USAGE, "--explain takes one trace, and needs --cache");
	return plot ? plot_check_name(plot) : 0;
}

static int print_policies(void)
{
	const struct cflru_policy_type *const *type;

	for (type = cflru_policies; *type; type++)
		puts((*type)->name);
	return 0;
}

static int run(int argc, char **argv)
{
	const char *usual = sim_typed.nand ? DEFAULT_NAND_POLICIES : DEFAULT_POLICIES;
	struct traces traces = {};
	struct sim_setup setup;
	int status, i;

	if (list_policies)
		return print_policies();

	for (i = 0; i < argc; i++)
		add_operand(&traces, argv[i]);
	sim_typed.policies = policies ?: (explain ? "cflru" : usual);
	sim_typed.sizes_option = "--cache";
	sim_typed.sizes = sizes ?: DEFAULT_SIZES;
	status = sim_setup_init(&setup, &sim_typed);
	setup.plan.foresight_optional = !policies;
	status = status ?: check_usage(&traces);
	status = status ?: simulate_all(&setup, &traces);
	sim_setup_exit(&setup);
	free(traces.names);
	return status;
}

static int add_policies(const char *value)
{
	return sim_append_option(&policies, value);
}

static int add_sizes(const char *value)
{
	return sim_append_option(&sizes, value);
}

static const struct command_option options[] = {
	{ .name = "policy",
	  .letter = 'p',
	  .argument = "LIST",
	  .help = "policies, each NAME[:KEY=VALUE...]; also opt, floor, none, kernel and all",
	  .parse = add_policies },
	{ .name = "cache",
	  .letter = 'c',
	  .argument = "LIST",
	  .help = "sizes: blocks, bytes (64M) or a share of the distinct blocks (10%)",
	  .parse = add_sizes },
	SIM_COMMAND_OPTIONS,
	OPTION_OUTPUT(&sim_typed.output),
	{ .name = "per-request",
	  .help = "count one reference for each request, to its first block",
	  .flag = &sim_typed.per_request },
	{ .name = "flush-every",
	  .argument = "TIME",
	  .help = "add a flush this often in the trace's time, to stand in for max_age",
	  .value = &sim_typed.flush_period },
	{ .name = "explain", .help = "print each step of a short trace", .flag = &explain },
	{ .name = "plot",
	  .argument = "FILE",
	  .help = "draw the results as .svg or .png, or save the gnuplot script as .gp",
	  .value = &plot },
	{ .name = "report",
	  .argument = "FILE",
	  .help = "write the pictures and tables as one HTML page",
	  .value = &report },
	{ .name = "list-policies",
	  .help = "print the name of each policy that the module has",
	  .flag = &list_policies },
	TRACE_COMMAND_OPTIONS,
	{}
};

static struct command sim = {
	.name = "sim",
	.summary = "compare policies and cache sizes on a trace",
	.usage = "TRACE...",
	.description =
		"Runs the module's own policies over each TRACE: a file, - for standard input,\n"
		"or a built-in workload (zipf, wl01, ...; or the groups synthetic, patterns and\n"
		"all). By default it compares the main policies at 0.1%, 1% and 10% of the\n"
		"trace's distinct blocks. Cost is read misses + 8 x write-backs.\n",
	.examples = "cflructl sim zipf\n"
		    "cflructl sim trace.csv --policy lru,cflru:window=25 --cache 4096,64M,10%\n"
		    "# What an SD card would suffer, with and without a cache\n"
		    "cflructl sim trace.csv --nand sd -p none,frugal:cluster=auto -c 64M\n"
		    "cflructl sim patterns --cache 32 --plot patterns.png\n",
	.options = options,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(sim);
