// SPDX-License-Identifier: GPL-2.0-only
/* "trace convert", and "trace gen", which converts a built-in workload. */
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/error.h"
#include "trace/convert.h"

/* The longest that fio reads. */
#define MAX_TARGET 255

static const char *writer_name;

static struct trace_conversion conversion = {
	.options = &trace_command_options,
	.target = "replay.img",
};

static bool is_same_file(const char *input, const char *output)
{
	struct stat in, out;

	if (strcmp(input, "-") ? stat(input, &in) : fstat(STDIN_FILENO, &in))
		return false;
	if (strcmp(output, "-") ? stat(output, &out) : fstat(STDOUT_FILENO, &out))
		return false;
	return S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

static bool promises_compression(const char *name)
{
	static const char *const suffixes[] = { ".gz", ".xz", ".zst", ".bz2", ".zip" };
	const char *suffix = strrchr(name, '.');

	for (size_t i = 0; suffix && i < ARRAY_SIZE(suffixes); i++)
		if (!strcasecmp(suffix, suffixes[i]))
			return true;
	return false;
}

static int run_convert(int argc, char **argv)
{
	const char *target = conversion.target;

	conversion.input = argv[0];
	conversion.output = argc > 1 ? argv[1] : "-";
	if (!writer_name)
		return fail(EXIT_USAGE, "name the format to write: --to " TRACE_WRITER_NAMES);
	conversion.writer = trace_writer_find(writer_name);
	if (!conversion.writer)
		return EXIT_USAGE;
	if (!*target || strlen(target) > MAX_TARGET || strpbrk(target, " \t\r\n"))
		return fail(EXIT_USAGE,
			    "--target: fio needs a name of 1 to %d bytes with no blanks",
			    MAX_TARGET);
	if (promises_compression(conversion.output))
		return fail(EXIT_USAGE,
			    "%s would not be compressed; pipe the output to a compressor",
			    conversion.output);
	if (is_same_file(conversion.input, conversion.output))
		return fail(EXIT_USAGE, "the output is the trace itself; choose another name");
	return trace_convert(&conversion);
}

static int run_gen(int argc, char **argv)
{
	const char *name;

	writer_name = writer_name ?: "mode-page";
	trace_command_options.built_in = true;
	for (unsigned int i = 0; (name = trace_workload_name(i)); i++)
		if (!strcasecmp(name, argv[0]))
			return run_convert(argc, argv);
	return fail(EXIT_USAGE, "there is no workload '%s'; 'cflructl trace gen --help' lists them",
		    argv[0]);
}

#define OPTION_TO                                                                         \
	{                                                                                 \
		.name = "to", .letter = 't', .argument = "FORMAT", .value = &writer_name, \
		.help = "the format to write"                                             \
	}

#define OPTION_TARGET                                                              \
	{                                                                          \
		.name = "target", .argument = "FILE", .value = &conversion.target, \
		.help = "the file that a fio iolog names (default replay.img)"     \
	}

static const struct command_option convert_options[] = {
	OPTION_TO,
	OPTION_TARGET,
	{ .name = "whole-blocks",
	  .flag = &conversion.whole_blocks,
	  .help = "write a request for each 4 KiB block, as sim counts them" },
	TRACE_COMMAND_OPTIONS,
	{},
};

static struct command trace_convert_command = {
	.name = "trace convert",
	.summary = "write a trace in another format, or as a log that fio replays",
	.usage = "TRACE [OUTPUT]",
	.description = "FORMAT is mode-page, page-csv, page-list, spc, msr, alibaba, disksim,\n"
		       "cloudphysics, blkparse, fio (iolog version 2) or fio3 (with times).\n"
		       "What it cannot hold is reported. OUTPUT, by default standard output, is\n"
		       "replaced only if all goes well.\n",
	.examples = "cflructl trace convert web.csv.gz web.spc --to spc --device web_1 --until 1h\n"
		    "# Replaying overwrites the target:\n"
		    "cflructl trace convert web.spc web.log --to fio --target scratch.img\n"
		    "fio --name=replay --read_iolog=web.log\n",
	.options = convert_options,
	.min_operands = 1,
	.max_operands = 2,
	.run = run_convert,
};

REGISTER_COMMAND(trace_convert_command);

static const struct command_option gen_options[] = {
	OPTION_TO,
	OPTION_TARGET,
	TRACE_SEED_OPTION,
	{},
};

static struct command trace_gen_command = {
	.name = "trace gen",
	.summary = "write a built-in workload as a trace",
	.usage = "WORKLOAD [OUTPUT]",
	.description =
		"The format is mode-page, or any that 'trace convert' writes. Over 50,000 pages:\n"
		"  random, read-most, write-most  uniform, with 50%, 10% and 90% writes\n"
		"  zipf                           skewed, with 50% writes\n"
		"Patterns of reads for a cache of 32 blocks:\n"
		"  wl01 hot and cold     wl04 sliding window   wl07 hot set and scan\n"
		"  wl02 hot and warm     wl05 wide window      wl08 scan sandwich\n"
		"  wl03 two hot pages    wl06 fast window      wl09 alternating\n",
	.examples = "cflructl trace gen zipf skewed.txt --seed 7\n"
		    "cflructl trace gen write-most writes.log --to fio\n",
	.options = gen_options,
	.min_operands = 1,
	.max_operands = 2,
	.run = run_gen,
};

REGISTER_COMMAND(trace_gen_command);
