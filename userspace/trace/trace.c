// SPDX-License-Identifier: GPL-2.0-only
/* Opening a trace, and turning its lines into the requests that the options select. */
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/progress.h"
#include "detect.h"
#include "devices.h"
#include "rows.h"
#include "workload.h"

#define MAX_SHOWN_LINES 3
#define MAX_SHOWN_DEVICES 16

struct trace {
	char *name; /* as messages give it */
	struct trace_options options;
	bool can_reopen;
	struct trace_workload workload;

	struct trace_text *text; /* NULL for a workload */
	struct trace_preamble preamble;
	struct trace_parser parser;
	bool plain_pages;
	struct trace_rows *plain_rows;
	bool by_dispatch;
	struct trace_devices devices;
	struct trace_devices unselected; /* a few, for the message if none is selected */

	bool started;
	bool ended;
	u64 first_time;
	u64 last_time;
	u64 selected;
	u64 skipped;
	u64 empty;
};

static bool counts_dispatches(const struct trace_parser *parser)
{
	return parser->format->parse == trace_parse_blkparse && !parser->blkparse.saw_queue;
}

static void announce(const struct trace *trace)
{
	const struct trace_parser *parser = &trace->parser;
	const char *title = trace->preamble.last_title.text;
	u32 titles = trace->preamble.title_lines;
	char detail[32] = "", above[128] = "";

	if (parser->format->parse == trace_parse_blkparse)
		snprintf(detail, sizeof(detail), ", %c events", trace->by_dispatch ? 'D' : 'Q');
	else if (parser->format->parse == trace_parse_table && parser->table.time_guessed)
		snprintf(detail, sizeof(detail), ", time in %s",
			 trace_time_unit_name(parser->table.layout.columns[TRACE_ROLE_TIME].unit));
	if (titles == 1)
		snprintf(above, sizeof(above), ", below the heading '%s'", title);
	else if (titles)
		snprintf(above, sizeof(above), ", below %u headings, the last '%s'", titles, title);
	notice("%s: reading as %s%s%s", trace->name, parser->format->name, detail, above);
}

static int open_file(struct trace *trace, const char *path)
{
	bool is_stdin = !strcmp(path, "-");
	struct trace_text *text;

	if (is_stdin && isatty(STDIN_FILENO)) {
		notice("standard input is a terminal; pipe a trace in, or name a file");
		return -1;
	}
	text = need(calloc(1, sizeof(*text)));
	trace->text = text;
	if (trace_text_open(text, path)) {
		notice("%s: %s", trace->name, text->error);
		return -1;
	}
	if (trace_detect(trace->name, &trace->options, &text->lines, &trace->parser,
			 &trace->preamble))
		return -1;
	trace->can_reopen = !is_stdin && text->unpack.file.size;
	if (!trace->options.device) {
		trace->plain_pages = trace_has_plain_pages(&trace->parser);
		trace->plain_rows = trace_rows_new(&trace->parser);
	}
	trace->by_dispatch = counts_dispatches(&trace->parser);
	if (!trace->options.quiet)
		announce(trace);
	return 0;
}

/* A directory called "zipf" does not hide the workload. */
static bool is_file(const char *name)
{
	struct stat status;

	return !stat(name, &status) && !S_ISDIR(status.st_mode);
}

static int open_source(struct trace *trace, const char *name)
{
	const char *device = trace->options.device;

	if ((!trace->options.built_in && is_file(name)) ||
	    !trace_workload_init(&trace->workload, name, trace->options.seed))
		return open_file(trace, name);
	trace->can_reopen = true;
	if (!device || !strcmp(device, "0"))
		return 0;
	return fail(-1, "%s: a built-in workload has no device '%s'", name, device);
}

struct trace *trace_open(const char *name, const struct trace_options *options)
{
	struct trace *trace = need(calloc(1, sizeof(*trace)));

	trace->name = need(strdup(strcmp(name, "-") ? name : "standard input"));
	trace->options = *options;
	if (open_source(trace, name))
		goto fail;
	if ((options->from || options->until) && !trace_has_time(trace)) {
		notice("%s: --from and --until need times, and this trace has none", trace->name);
		goto fail;
	}
	return trace;
fail:
	trace_close(trace);
	return NULL;
}

void trace_close(struct trace *trace)
{
	if (!trace)
		return;
	if (trace->text)
		trace_text_close(trace->text);
	trace_devices_free(&trace->devices);
	trace_devices_free(&trace->unselected);
	trace_workload_free(&trace->workload);
	free(trace->plain_rows);
	free(trace->text);
	free(trace->name);
	free(trace);
}

/* Returns 0 if reading may go on. */
static int bad_line(struct trace *trace, const char *line, size_t length)
{
	const struct trace_preamble *preamble = &trace->preamble;
	u64 number = trace->text->lines.number;

	/* Files that were joined repeat their header. */
	if (length == preamble->header_length && !memcmp(line, preamble->header, length))
		return 0;
	if (!trace->options.skip_bad_lines) {
		notice("%s:%llu: %s (--skip-bad-lines leaves such lines out)", trace->name, number,
		       trace->parser.cause);
		return -1;
	}
	if (trace->skipped++ < MAX_SHOWN_LINES && !trace->options.quiet)
		notice("%s:%llu: skipped: %s", trace->name, number, trace->parser.cause);
	return 0;
}

/* Makes @time relative. One from before the first request is put at 0. */
static bool is_in_time(struct trace *trace, u64 *time)
{
	if (!trace->started)
		trace->first_time = *time;
	trace->started = true;
	*time -= min(*time, trace->first_time);
	trace->last_time = max(trace->last_time, *time);
	return *time >= trace->options.from &&
	       (!trace->options.until || *time < trace->options.until);
}

static bool is_on_device(struct trace *trace)
{
	char unnamed[] = "0", *name = trace->parser.device[0] ? trace->parser.device : unnamed;
	const char *wanted = trace->options.device;

	/* Tables do not keep the letter case of a name. fio's names are paths. */
	if (!wanted || !strcmp(name, wanted) ||
	    (trace->parser.format->parse == trace_parse_table && !strcasecmp(name, wanted)))
		return true;
	if (trace->unselected.count <= MAX_SHOWN_DEVICES)
		trace_devices_add(&trace->unselected, name);
	return false;
}

static int device_of(struct trace *trace, const struct trace_record *record)
{
	int device;

	if (!trace->parser.device[0])
		return record->page_top;
	device = trace_devices_add(&trace->devices, trace->parser.device);
	if (device < 0)
		notice("%s:%llu: there are more than %u devices; choose one with --device",
		       trace->name, trace->text->lines.number, TRACE_MAX_DEVICES);
	return device;
}

/* Returns how many requests @line makes, up to two, or -1. */
static int read_line(struct trace *trace, const char *line, size_t length,
		     struct trace_request *requests)
{
	struct trace_record record;
	int result = trace_parse_line(&trace->parser, line, length, &record);
	int device, count = 0;
	bool in_time;

	if (result <= 0)
		return result ? bad_line(trace, line, length) : 0;
	in_time = is_in_time(trace, &record.time);
	if (!is_on_device(trace) || !in_time)
		return 0;
	device = device_of(trace, &record);
	if (device < 0)
		return -1;
	if (record.flush)
		requests[count++] = (struct trace_request){
			.time = record.time,
			.device = device,
			.op = TRACE_FLUSH,
		};
	if (record.length)
		requests[count++] = (struct trace_request){
			.time = record.time,
			.offset = record.offset,
			.length = record.length,
			.device = device,
			.op = record.op,
			.fua = record.fua,
		};
	trace->empty += !count;
	if (trace->plain_rows && count == 1)
		trace_rows_learn(trace->plain_rows, line, requests);
	return count;
}

/* Reads lines for as long as a short cut takes them. Returns how many requests they make. */
static size_t read_plain_lines(struct trace *trace, struct trace_request *requests, size_t room)
{
	struct trace_lines *lines = &trace->text->lines;
	size_t count = 0;

	if (trace->plain_pages)
		return trace_read_plain_pages(&trace->parser, lines, requests, room);
	if (!trace->plain_rows)
		return 0;
	while (count < room && trace_rows_take(trace->plain_rows, lines, &requests[count]))
		count += is_in_time(trace, &requests[count].time);
	return count;
}

static void report_nothing_selected(const struct trace *trace)
{
	const struct trace_devices *others = &trace->unselected;
	bool by_time = trace->options.from || trace->options.until;

	if (!trace->started || (!others->count && !by_time)) {
		notice("%s: there are no requests in it", trace->name);
		return;
	}
	notice("%s: the options select none of its requests", trace->name);
	if (by_time)
		notice("its last request comes %.6f s after the first",
		       (double)trace->last_time / NSEC_PER_SEC);
	if (!others->count)
		return;
	fprintf(stderr, "Its devices other than '%s' are:", trace->options.device);
	for (u32 i = 0; i < others->count; i++)
		fprintf(stderr, " %s", i < MAX_SHOWN_DEVICES ? others->names[i] : "...");
	fputc('\n', stderr);
}

static int finish(struct trace *trace)
{
	trace->ended = true;
	if (trace->skipped && !trace->options.quiet)
		notice("%s: bad lines skipped: %llu", trace->name, trace->skipped);
	if (trace->empty && !trace->options.quiet)
		notice("%s: requests of no bytes left out: %llu", trace->name, trace->empty);
	if (trace->by_dispatch && !counts_dispatches(&trace->parser) && !trace->options.quiet)
		notice("%s: Q events begin late in it, and count from there on", trace->name);
	if (trace->selected)
		return 0;
	report_nothing_selected(trace);
	return -1;
}

static int refill(struct trace *trace)
{
	struct trace_text *text = trace->text;

	if (trace_text_refill(text)) {
		notice("%s: after line %llu: %s", trace->name, text->lines.number, text->error);
		return -1;
	}
	return text->lines.next == text->lines.end ? finish(trace) : 0;
}

ssize_t trace_read(struct trace *trace, struct trace_request *requests, size_t room)
{
	size_t count = 0;

	if (!trace->text)
		return (ssize_t)trace_workload_read(&trace->workload, requests, room);
	while (!trace->ended && count + 2 <= room) {
		ssize_t made = (ssize_t)read_plain_lines(trace, requests + count, room - count);

		if (!made) {
			size_t length;
			const char *line = trace_next_line(&trace->text->lines, &length);

			made = line ? read_line(trace, line, length, requests + count) :
				      refill(trace);
		}
		if (made < 0)
			return -1;
		count += made;
		trace->selected += made;
	}
	return (ssize_t)count;
}

const char *trace_format_name(const struct trace *trace)
{
	return trace->text ? trace->parser.format->name : "built-in";
}

bool trace_has_time(const struct trace *trace)
{
	return trace->parser.timed;
}

bool trace_can_reopen(const struct trace *trace)
{
	return trace->can_reopen;
}

void trace_progress_start(const struct trace *trace)
{
	progress_start("Reading",
		       trace->text ? (u64)trace->text->unpack.file.size : trace->workload.length);
}

void trace_progress_update(const struct trace *trace)
{
	if (!trace->text)
		progress_set(trace->workload.position);
	else if (trace->text->unpack.file.size)
		progress_set(trace->text->unpack.file.position);
	else
		progress_set(trace->selected);
}

u64 trace_skipped_lines(const struct trace *trace)
{
	return trace->skipped;
}

u32 trace_nr_devices(const struct trace *trace)
{
	return trace->devices.count ?: 1;
}

const char *trace_device_name(const struct trace *trace, u32 device)
{
	return device < trace->devices.count ? trace->devices.names[device] : "0";
}
