// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/interrupt.h"
#include "cli/parse.h"
#include "device/block.h"
#include "monitor/print.h"

/* The first three are those of enum output_format. */
static const char *const format_names[] = { "table", "csv", "json", "prometheus" };
#define FORMAT_PROMETHEUS 3

static const char *format_text = "table", *interval_text, *count_text, *endurance_text;
static struct sampler sampler;

/* A time with a unit, such as 5s, could also be a device's name. */
static bool is_interval(const char *word)
{
	struct cflru_error error;
	double seconds;

	return !word[strspn(word, "0123456789.")] ||
	       (!parse_seconds("interval", word, &seconds, &error) && !block_look_up(word));
}

/* [NAME] [INTERVAL [COUNT]], as iostat takes them. */
static int take_operands(int argc, char **argv)
{
	int i = 0;

	if (argc && (argc == 3 || !is_interval(argv[0])))
		sampler.name = argv[i++];
	if (i < argc && !interval_text)
		interval_text = argv[i++];
	if (i < argc && !count_text)
		count_text = argv[i++];
	return i < argc ? fail(EXIT_USAGE, "unexpected argument '%s'", argv[i]) : 0;
}

static void print_report(int format, bool rates, bool first)
{
	if (format == FORMAT_PROMETHEUS) {
		print_prometheus(&sampler);
	} else if (format != OUTPUT_TABLE) {
		print_csv_or_json(&sampler, rates, format, !first);
	} else {
		if (!first)
			putchar('\n');
		print_tables(&sampler, rates);
		if (first)
			print_remarks(&sampler);
	}
}

static int print_rates(int format, double interval, u64 count)
{
	int status = 0;
	u64 i;

	catch_interrupts();
	for (i = 0; i < count && !status && !fflush(stdout) && pause_for(interval); i++) {
		status = sampler_next(&sampler);
		if (!status)
			print_report(format, true, !i);
	}
	return status;
}

static int report(int format, double interval, u64 count)
{
	int status;

	if (count_text && !interval_text)
		return fail(EXIT_USAGE, "--count needs --interval");
	if (interval_text && format == FORMAT_PROMETHEUS)
		return fail(EXIT_USAGE,
			    "Prometheus works out rates itself: leave out the interval");

	status = sampler_next(&sampler);
	if (!status && interval_text)
		status = print_rates(format, interval, count);
	else if (!status)
		print_report(format, false, true);
	sampler_free(&sampler);
	return status;
}

static int run(int argc, char **argv)
{
	struct cflru_error error;
	double interval = 0;
	u64 count = U64_MAX;
	int format = cflru_parse_choice("--output", format_text, format_names,
					ARRAY_SIZE(format_names), &error);

	if (format < 0)
		return fail(EXIT_USAGE, "%s", error.text);
	return take_operands(argc, argv)					   ?:
		       parse_repeats(interval_text, &interval, count_text, &count) ?:
		       sampler_set_endurance(&sampler, endurance_text)		   ?:
		       report(format, interval, count);
}

static const struct command_option options[] = {
	{ "output", 'o', "table|csv|json|prometheus", "the form of the results",
	  .value = &format_text },
	{ "interval", 'i', "TIME", "print rates this often, in place of totals once",
	  .value = &interval_text },
	{ "count", 'c', "NUMBER", "stop after this many reports", .value = &count_text },
	OPTION_ENDURANCE(&endurance_text),
	OPTION_DEBUGFS(&sampler.debugfs),
	{},
};

static struct command stats = {
	.name = "stats",
	.summary = "show hit ratio, writes saved, and the wear and lifetime of flash",
	.usage = "[NAME] [INTERVAL [COUNT]]",
	.description =
		"Reads and writes count blocks of 4K. A block that is still dirty does not count\n"
		"as saved. Lifetime is projected from the erases so far, or from those of the\n"
		"interval. CSV, JSON and Prometheus hold every counter. The counters come from\n"
		"debugfs or, where that is not mounted, from device-mapper.\n",
	.examples = "cflructl stats\n"
		    "# Rates, every 5 seconds\n"
		    "cflructl stats data 5\n"
		    "cflructl stats --output json\n"
		    "cflructl stats --output prometheus >cflru.tmp && mv cflru.tmp cflru.prom\n",
	.options = options,
	.max_operands = 3,
	.run = run,
};

REGISTER_COMMAND(stats);
