// SPDX-License-Identifier: GPL-2.0-only
/* Opening a trace, and turning its lines or records into the requests that the options select. */
#include <sys/stat.h>

#include "cli/error.h"
#include "cli/progress.h"
#include "devices.h"
#include "rows.h"
#include "source.h"
#include "workload.h"

#define MAX_SHOWN_LINES 3
#define MAX_SHOWN_DEVICES 16

struct trace {
	char *name; /* as messages give it */
	struct trace_options options;
	bool can_reopen;
	struct trace_workload workload;

	struct trace_source *source; /* NULL for a workload */
	bool plain_pages;
	struct trace_rows *plain_rows;
	enum trace_event first_counted;
	struct trace_devices devices;
	struct trace_devices unselected; /* a few, for the message if none is selected */

	trace_data_fn take_data;
	void *data_context;
	bool last_selected;

	bool started;
	bool ended;
	u64 first_time;
	u64 last_time;
	u64 selected;
	u64 skipped;
	u64 empty;
	u64 late; /* records of blktrace that come after later ones */
};

static int open_file(struct trace *trace, const char *path)
{
	const struct trace_parser *parser;
	struct stat status;

	trace->source = trace_source_open(path, trace->name, &trace->options);
	if (!trace->source)
		return -1;
	parser = &trace->source->parser;
	trace->can_reopen = strcmp(path, "-") != 0 && !stat(path, &status) &&
			    S_ISREG(status.st_mode);
	trace->first_counted = parser->events.counted;
	if (!trace->options.device) {
		trace->plain_pages = trace_has_plain_pages(parser);
		trace->plain_rows = trace_rows_new(parser);
	}
	return 0;
}

/* A directory called "zipf" does not hide the workload. */
static bool is_file(const char *name)
{
	struct stat status;

	return !stat(name, &status) && !S_ISDIR(status.st_mode);
}

static int open_file_or_workload(struct trace *trace, const char *name)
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

static bool is_log_writes(const struct trace *trace)
{
	return trace->source && trace->source->parser.format->binary == &trace_log_writes;
}

struct trace *trace_open(const char *name, const struct trace_options *options)
{
	struct trace *trace = need(calloc(1, sizeof(*trace)));

	trace->name = need(strdup(strcmp(name, "-") ? name : "standard input"));
	trace->options = *options;
	if (open_file_or_workload(trace, name))
		goto fail;
	if (options->duration && !is_log_writes(trace)) {
		notice("%s: --duration is only for a log of dm-log-writes", trace->name);
		goto fail;
	}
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
	trace_source_close(trace->source);
	trace_devices_free(&trace->devices);
	trace_devices_free(&trace->unselected);
	trace_workload_free(&trace->workload);
	free(trace->plain_rows);
	free(trace->name);
	free(trace);
}

/* Returns 0 if reading may go on. */
static int bad_line(struct trace *trace)
{
	u64 number;
	const char *name = trace_source_place(trace->source, &number);

	if (!trace->options.skip_bad_lines)
		return fail(-1, "%s:%llu: %s (--skip-bad-lines leaves such %s out)", name, number,
			    trace->source->parser.cause,
			    trace->source->binary ? "records" : "lines");
	if (trace->skipped++ < MAX_SHOWN_LINES && !trace->options.quiet)
		notice("%s:%llu: skipped: %s", name, number, trace->source->parser.cause);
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
	char unnamed[] = "0",
	     *name = trace->source->parser.device[0] ? trace->source->parser.device : unnamed;
	const char *wanted = trace->options.device;

	/* Tables do not keep the letter case of a name. fio's names are paths. */
	if (!wanted || !strcmp(name, wanted) ||
	    (trace_is_table(&trace->source->parser) && !strcasecmp(name, wanted)))
		return true;
	if (trace->unselected.count <= MAX_SHOWN_DEVICES)
		trace_devices_add(&trace->unselected, name);
	return false;
}

static int device_of(struct trace *trace, const struct trace_record *record)
{
	const char *name;
	u64 number;
	int device;

	if (!trace->source->parser.device[0])
		return record->page_top;
	device = trace_devices_add(&trace->devices, trace->source->parser.device);
	if (device >= 0)
		return device;
	name = trace_source_place(trace->source, &number);
	return fail(-1, "%s:%llu: there are more than %u devices; choose one with --device", name,
		    number, TRACE_MAX_DEVICES);
}

/* Returns how many requests @record makes, up to two, or -1. */
static int take_record(struct trace *trace, struct trace_record *record,
		       struct trace_request *requests)
{
	bool in_time = is_in_time(trace, &record->time);
	int device, count = 0;

	if (!is_on_device(trace) || !in_time)
		return 0;
	device = device_of(trace, record);
	if (device < 0)
		return -1;
	if (record->flush)
		requests[count++] = (struct trace_request){
			.time = record->time,
			.device = device,
			.op = TRACE_FLUSH,
		};
	if (record->length)
		requests[count++] = (struct trace_request){
			.time = record->time,
			.offset = record->offset,
			.length = record->length,
			.device = device,
			.op = record->op,
			.fua = record->fua,
		};
	trace->empty += !count;
	return count;
}

static int read_line(struct trace *trace, const char *line, size_t length,
		     struct trace_request *requests)
{
	const struct trace_preamble *preamble = &trace->source->preamble;
	struct trace_record record;
	int result = trace_parse_line(&trace->source->parser, line, length, &record);

	/* Files that were joined repeat their header. */
	if (!result || (result < 0 && length == preamble->header_length &&
			!memcmp(line, preamble->header, length)))
		return 0;
	if (result < 0)
		return bad_line(trace);
	result = take_record(trace, &record, requests);
	if (trace->plain_rows && result == 1)
		trace_rows_learn(trace->plain_rows, line, requests);
	return result;
}

/* As is_in_time() for each. Returns how many are, and keeps those. */
static size_t keep_in_time(struct trace *trace, struct trace_request *requests, size_t count)
{
	u64 first = trace->first_time, last = trace->last_time;
	size_t kept = 0;

	if (trace->options.from || trace->options.until) {
		for (size_t i = 0; i < count; i++) {
			requests[kept] = requests[i];
			kept += is_in_time(trace, &requests[kept].time);
		}
		return kept;
	}
	/* The general parser has read a request before, so the first time is known. */
	for (size_t i = 0; i < count; i++) {
		requests[i].time -= min(requests[i].time, first);
		last = max(last, requests[i].time);
	}
	trace->last_time = last;
	return count;
}

/* Reads lines for as long as a short cut takes them. Returns how many requests they make. */
static size_t read_plain_lines(struct trace *trace, struct trace_request *requests, size_t room)
{
	struct trace_lines *lines = &trace->source->text.lines;
	size_t taken, count;

	if (trace->plain_pages)
		return trace_read_plain_pages(&trace->source->parser, lines, requests, room);
	if (!trace->plain_rows)
		return 0;
	do {
		taken = trace_rows_take(trace->plain_rows, lines, requests, room);
		count = keep_in_time(trace, requests, taken);
	} while (taken && !count);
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

static void report_oddities(const struct trace *trace)
{
	const struct trace_events *events = &trace->source->parser.events;
	const char *name = trace->name;

	if (trace->skipped)
		notice("%s: bad lines skipped: %llu", name, trace->skipped);
	if (trace->empty)
		notice("%s: requests with no op or no bytes left out: %llu", name, trace->empty);
	if (events->counted != trace->first_counted && trace->first_counted)
		notice("%s: %c events begin late in it, and count from there on", name,
		       trace_event_letter(events->counted));
	if (events->moved)
		notice("%s: blocks count from the start of the partition, at sector %llu", name,
		       events->moved_start);
	if (trace->late)
		notice("%s: %llu requests are out of order; blkparse would sort them", name,
		       trace->late);
}

static int finish(struct trace *trace)
{
	trace->ended = true;
	if (!trace->options.quiet)
		report_oddities(trace);
	if (trace->selected)
		return 0;
	report_nothing_selected(trace);
	return -1;
}

static int refill(struct trace *trace)
{
	struct trace_text *text = &trace->source->text;

	if (trace_text_refill(text)) {
		notice("%s: after line %llu: %s", trace->name, text->lines.number, text->error);
		return -1;
	}
	return text->lines.next == text->lines.end ? finish(trace) : 0;
}

/* These two return how many requests they made, which may be none, or -1. */
static ssize_t read_text(struct trace *trace, struct trace_request *requests, size_t room)
{
	size_t made = read_plain_lines(trace, requests, room), length;
	const char *line;

	if (made)
		return (ssize_t)made;
	line = trace_next_line(&trace->source->text.lines, &length);
	return line ? read_line(trace, line, length, requests) : refill(trace);
}

static ssize_t read_binary(struct trace *trace, struct trace_request *requests)
{
	struct trace_record record;
	int result = trace_binary_next(trace->source->binary, &record);
	const char *name;
	u64 number;

	if (result == TRACE_BINARY_END)
		return finish(trace);
	if (result == TRACE_BINARY_LOST) {
		name = trace_source_place(trace->source, &number);
		return fail(-1, "%s:%llu: %s", name, number, trace->source->parser.cause);
	}
	if (!result && record.data && trace->take_data && trace->last_selected)
		return trace->take_data(trace->data_context, record.offset, record.data,
					record.length);
	trace->last_selected = false;
	if (result <= 0)
		return result ? bad_line(trace) : 0;
	/* "blktrace -o -" writes the buffer of one processor after that of another. */
	trace->late += trace->source->parser.format->binary->time &&
		       record.time < trace->first_time + trace->last_time;
	result = take_record(trace, &record, requests);
	trace->last_selected = result > 0;
	return result;
}

/* As for a partition that the trace shows: see events.h. */
static void align_to_partition(u64 start, struct trace_request *requests, size_t count)
{
	for (size_t i = 0; i < count && start % TRACE_BLOCK_SECTORS; i++)
		if (requests[i].offset / TRACE_SECTOR_SIZE >= start)
			requests[i].offset -= start % TRACE_BLOCK_SECTORS * TRACE_SECTOR_SIZE;
}

ssize_t trace_read(struct trace *trace, struct trace_request *requests, size_t room)
{
	size_t count = 0;

	if (!trace->source)
		return (ssize_t)trace_workload_read(&trace->workload, requests, room);
	while (!trace->ended && count + 2 <= room) {
		ssize_t made = trace->source->binary ?
				       read_binary(trace, requests + count) :
				       read_text(trace, requests + count, room - count);

		if (made < 0)
			return -1;
		count += made;
		trace->selected += made;
	}
	align_to_partition(trace->options.partition_start, requests, count);
	return (ssize_t)count;
}

bool trace_take_data(struct trace *trace, trace_data_fn take, void *context)
{
	/* A start within a block would move the requests, and not the pieces. */
	if (!is_log_writes(trace) || trace->options.partition_start % TRACE_BLOCK_SECTORS)
		return false;
	trace->take_data = take;
	trace->data_context = context;
	return true;
}

const char *trace_format_name(const struct trace *trace)
{
	return trace->source ? trace->source->parser.format->name : "built-in";
}

bool trace_has_time(const struct trace *trace)
{
	return trace->source && trace->source->parser.timed;
}

bool trace_can_reopen(const struct trace *trace)
{
	return trace->can_reopen;
}

void trace_progress_start(const struct trace *trace)
{
	progress_start("Reading", trace->source ? (u64)trace->source->text.unpack.file.size :
						  trace->workload.length);
}

void trace_progress_update(const struct trace *trace)
{
	if (!trace->source)
		progress_set(trace->workload.position);
	else if (trace->source->text.unpack.file.size)
		progress_set(trace->source->text.unpack.file.position);
	else
		progress_set(trace->selected);
}

u64 trace_skipped_lines(const struct trace *trace)
{
	return trace->skipped;
}

u64 trace_left_out(const struct trace *trace)
{
	return trace->empty;
}

u32 trace_nr_devices(const struct trace *trace)
{
	return trace->devices.count ?: 1;
}

const char *trace_device_name(const struct trace *trace, u32 device)
{
	return device < trace->devices.count ? trace->devices.names[device] : "0";
}
