// SPDX-License-Identifier: GPL-2.0-only
/* The options that every command that reads a trace has. */
#include <math.h>

#include "cli/error.h"
#include "cli/parse.h"
#include "format.h"

/* A little less than 2^64 nanoseconds. */
#define MAX_SECONDS 1.8e10

struct trace_options trace_command_options;

static int check_together(void)
{
	const struct trace_options *options = &trace_command_options;

	if (options->format && options->columns)
		return fail(EXIT_USAGE, "--format and --columns exclude each other");
	if (options->until && options->from >= options->until)
		return fail(EXIT_USAGE, "--from must be before --until");
	return 0;
}

int trace_option_format(const char *value)
{
	trace_command_options.format = value;
	return trace_format_find(value) ? check_together() : EXIT_USAGE;
}

int trace_option_columns(const char *value)
{
	struct trace_layout layout;

	trace_command_options.columns = value;
	return trace_layout_parse(&layout, value) ? EXIT_USAGE : check_together();
}

static int parse_time(const char *key, const char *value, u64 *time)
{
	struct cflru_error error;
	double seconds;

	if (parse_seconds(key, value, &seconds, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	*time = (u64)round(min(seconds, MAX_SECONDS) * NSEC_PER_SEC);
	return check_together();
}

int trace_option_from(const char *value)
{
	return parse_time("--from", value, &trace_command_options.from);
}

int trace_option_until(const char *value)
{
	int status = parse_time("--until", value, &trace_command_options.until);

	if (!status && !trace_command_options.until)
		return fail(EXIT_USAGE, "--until: no request comes before time 0");
	return status;
}

int trace_option_duration(const char *value)
{
	return parse_time("--duration", value, &trace_command_options.duration);
}

int trace_option_partition_start(const char *value)
{
	if (kstrtou64(value, 10, &trace_command_options.partition_start))
		return fail(EXIT_USAGE, "--partition-start: '%s' is not the number of a sector",
			    value);
	return 0;
}

int trace_option_seed(const char *value)
{
	if (kstrtou64(value, 10, &trace_command_options.seed))
		return fail(EXIT_USAGE, "--seed: '%s' is not a whole number below 2^64", value);
	return 0;
}
