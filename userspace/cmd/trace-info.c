// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "trace/summary.h"

static const char *output_name;

static const struct {
	const char *key;
	const char *title;
} figures[] = {
	{ "trace", "trace" },
	{ "format", "format" },
	{ "devices", "devices" },
	{ "seconds", "seconds" },
	{ "requests", "requests" },
	{ "reads", "  reads" },
	{ "writes", "  writes" },
	{ "fua_writes", "    with FUA" },
	{ "flushes", "  flushes" },
	{ "discards", "  discards" },
	{ "read_bytes", "read" },
	{ "written_bytes", "written" },
	{ "discarded_bytes", "discarded" },
	{ "references", "references" },
	{ "read_share", "  reads" },
	{ "write_share", "  writes" },
	{ "distinct_blocks", "distinct blocks" },
	{ "written_blocks", "  ever written" },
	{ "footprint_bytes", "footprint" },
	{ "sequential_share", "sequential requests" },
	{ "skipped_lines", "skipped lines" },
	{ "left_out", "requests left out" },
};

/* Moves on to the next figure. A table has a row for each, and the others a column. */
struct sheet {
	struct output *out;
	enum output_format format;
	size_t figure;
};

static struct output *next(struct sheet *sheet)
{
	if (sheet->format == OUTPUT_TABLE)
		output_text(sheet->out, figures[sheet->figure++].title);
	return sheet->out;
}

static void add_figures(struct sheet *sheet, const struct trace *trace,
			const struct trace_summary *summary)
{
	const u64 *requests = summary->requests, *references = summary->references;
	u64 data_requests = requests[TRACE_READ] + requests[TRACE_WRITE];
	u64 all_references = references[TRACE_READ] + references[TRACE_WRITE];

	output_text(next(sheet), trace_format_name(trace));
	output_u64(next(sheet), trace_nr_devices(trace));
	output_real(next(sheet),
		    trace_has_time(trace) ? (double)summary->duration / NSEC_PER_SEC : NAN, 3);
	output_u64(next(sheet), data_requests + requests[TRACE_FLUSH] + requests[TRACE_DISCARD]);
	output_u64(next(sheet), requests[TRACE_READ]);
	output_u64(next(sheet), requests[TRACE_WRITE]);
	output_u64(next(sheet), summary->fua_writes);
	output_u64(next(sheet), requests[TRACE_FLUSH]);
	output_u64(next(sheet), requests[TRACE_DISCARD]);
	output_bytes(next(sheet), summary->bytes[TRACE_READ]);
	output_bytes(next(sheet), summary->bytes[TRACE_WRITE]);
	output_bytes(next(sheet), summary->bytes[TRACE_DISCARD]);
	output_u64(next(sheet), all_references);
	output_ratio(next(sheet), (double)references[TRACE_READ] / (double)all_references);
	output_ratio(next(sheet), (double)references[TRACE_WRITE] / (double)all_references);
	output_u64(next(sheet), summary->distinct_blocks);
	output_u64(next(sheet), summary->written_blocks);
	output_bytes(next(sheet), summary->distinct_blocks * CFLRU_BLOCK_SIZE);
	output_ratio(next(sheet), (double)summary->sequential / (double)data_requests);
	output_u64(next(sheet), trace_skipped_lines(trace));
	output_u64(next(sheet), trace_left_out(trace));
}

static void list_devices(const struct trace *trace)
{
	const u32 count = trace_nr_devices(trace), shown = min(count, 32U);

	if (count == 1)
		return;
	printf("\n--device takes:");
	for (u32 i = 0; i < shown; i++)
		printf(" %s", trace_device_name(trace, i));
	puts(shown < count ? " ..." : "");
}

static void show(const char *name, const struct trace *trace, const struct trace_summary *summary,
		 enum output_format format)
{
	struct sheet sheet = { output_new(format), format, 1 };

	for (size_t i = 0; i < ARRAY_SIZE(figures); i++)
		if (format != OUTPUT_TABLE)
			output_column(sheet.out, figures[i].key, NULL);
	if (format == OUTPUT_TABLE) {
		output_column(sheet.out, NULL, "TRACE");
		output_column(sheet.out, NULL, name);
	} else {
		output_text(sheet.out, name);
	}
	add_figures(&sheet, trace, summary);
	output_finish(sheet.out, stdout);
	if (format == OUTPUT_TABLE)
		list_devices(trace);
}

static int run_info(int argc __always_unused, char **argv)
{
	struct trace_summary summary;
	enum output_format format;
	struct trace *trace;
	int status = output_parse_format(output_name, &format);

	if (status)
		return status;
	trace = trace_open(argv[0], &trace_command_options);
	if (trace && !trace_summarize(trace, &summary))
		show(argv[0], trace, &summary, format);
	else
		status = EXIT_FAILURE;
	trace_close(trace);
	return status;
}

static const struct command_option options[] = {
	TRACE_COMMAND_OPTIONS,
	OPTION_OUTPUT(&output_name),
	{},
};

static struct command trace_info = {
	.name = "trace info",
	.summary = "describe a trace: references, distinct blocks, sequentiality",
	.usage = "TRACE",
	.description =
		"TRACE is a file, plain or compressed, - for standard input, or a built-in\n"
		"workload. These formats are detected: blkparse, blktrace, ftrace (and perf\n"
		"script), fio, spc, msr, alibaba, tencent, systor, fiu, nexus5, disksim,\n"
		"cloudphysics, vscsi, oracleGeneral, mode-page, page-mode, page-csv, page-list,\n"
		"lackey, log-writes, and any table whose header names its columns.\n"
		"A request is one reference to each 4 KiB block that it touches.\n",
	.examples = "cflructl trace info zipf\n"
		    "blkparse -i sda | cflructl trace info - --output json\n"
		    "# Any other table, by its columns:\n"
		    "cflructl trace info io.csv --columns time=1:ms,op=2,offset=3:sectors,size=4\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_info,
};

REGISTER_COMMAND(trace_info);
