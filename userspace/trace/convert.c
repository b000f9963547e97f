// SPDX-License-Identifier: GPL-2.0-only
#include <sys/sysmacros.h>

#include "cli/error.h"
#include "cli/outfile.h"
#include "convert.h"

/* Devices that lie side by side begin at multiples of this, and so of any erase block. */
#define DEVICE_ALIGNMENT (64ULL << 20)

struct converter {
	const struct trace_conversion *conversion;
	struct trace *trace;
	struct outfile out;
	struct trace_sink sink;
	u32 unit;
	u64 last_time;
	u64 last_byte;
	bool has_discards;

	/* For a format that has one device only. */
	bool measured;
	int first_device;
	u64 bases[TRACE_MAX_DEVICES];

	/* What the format could not say. */
	u64 lost[TRACE_DISCARD + 1];
	u64 lost_fua;
	u64 widened;
};

static bool keeps(const struct converter *converter, enum trace_feature feature)
{
	return converter->conversion->writer->features & feature;
}

static int note_extent(void *context, const struct trace_request *request)
{
	u64 *units = (u64 *)context + request->device;

	if (request->length)
		*units = max(*units,
			     (request->offset + request->length - 1) / DEVICE_ALIGNMENT + 1);
	return 0;
}

/* A first pass finds how large each device is. Returns 0 or -1. */
static int lay_side_by_side(struct converter *converter)
{
	const struct trace_conversion *conversion = converter->conversion;
	struct trace_options options = *conversion->options;
	struct trace *trace;
	u64 total = 0;
	int error;

	options.quiet = true;
	trace = trace_open(conversion->input, &options);
	error = trace ? trace_for_each(trace, note_extent, converter->bases) : -1;
	trace_close(trace);
	for (u32 device = 0; device < TRACE_MAX_DEVICES; device++) {
		u64 units = converter->bases[device];

		converter->bases[device] = total * DEVICE_ALIGNMENT;
		total += units;
	}
	if (!error && total > U64_MAX / DEVICE_ALIGNMENT + 1)
		return fail(-1,
			    "side by side, the devices pass 2^64 bytes; choose one with --device");
	converter->measured = true;
	return error;
}

/* A device's name as a number: "5", or a major and a minor as in "8,16". */
static bool parse_device(const char *name, u64 *number)
{
	char *end;
	u64 major = strtoull(name, &end, 10), minor;

	if (end == name || *end != ',')
		return !kstrtou64(name, 10, number);
	if (kstrtou64(end + 1, 10, &minor) || major > U32_MAX || minor > U32_MAX)
		return false;
	*number = makedev(major, minor);
	return true;
}

/* Devices keep their numbers, unless the first has a name: then all are counted from 0. */
static int number_device(struct converter *converter, u32 device)
{
	const struct trace *trace = converter->trace;
	u64 *number = &converter->sink.device;

	if (device >= trace_nr_devices(trace) || !parse_device(trace_device_name(trace, 0), number))
		*number = device;
	else if (!parse_device(trace_device_name(trace, device), number))
		return fail(-1,
			    "some devices have numbers and '%s' a name; choose one with --device",
			    trace_device_name(trace, device));
	return 0;
}

static int place(struct converter *converter, struct trace_request *request)
{
	if (keeps(converter, TRACE_KEEPS_DEVICES))
		return number_device(converter, request->device);
	if (converter->first_device < 0)
		converter->first_device = request->device;
	if (!converter->measured && request->device != converter->first_device)
		return fail(-1, "several devices need a file, not a pipe; or use --device");
	if (request->length) {
		request->offset += converter->bases[request->device];
		converter->last_byte = max(converter->last_byte,
					   request->offset + request->length - 1);
	}
	return 0;
}

/* A read or a write grows to whole units, and a discard shrinks: it must lose no more data. */
static void align(struct converter *converter, struct trace_request *request)
{
	u32 unit = converter->unit, head = request->offset % unit;

	if (!head && !(request->length % unit))
		return;
	converter->widened++;
	if (request->op == TRACE_DISCARD) {
		head = (unit - head) % unit;
		request->offset += head;
		request->length = (request->length - min(request->length, head)) / unit * unit;
	} else {
		request->offset -= head;
		request->length = DIV_ROUND_UP(request->length + head, unit) * unit;
	}
}

static void put(struct converter *converter, const struct trace_request *request)
{
	converter->conversion->writer->put(&converter->sink, request);
	converter->sink.count++;
	converter->last_time = request->time;
	converter->has_discards |= request->op == TRACE_DISCARD;
}

static void put_blocks(struct converter *converter, struct trace_request *request)
{
	u32 count = trace_nr_blocks(request);

	request->length = CFLRU_BLOCK_SIZE;
	for (; count; count--, request->offset += CFLRU_BLOCK_SIZE)
		put(converter, request);
}

static int convert_request(void *context, const struct trace_request *original)
{
	struct converter *converter = context;
	struct trace_request request = *original;

	if ((request.op == TRACE_FLUSH && !keeps(converter, TRACE_KEEPS_FLUSHES)) ||
	    (request.op == TRACE_DISCARD && !keeps(converter, TRACE_KEEPS_DISCARDS))) {
		converter->lost[request.op]++;
		return 0;
	}
	converter->lost[TRACE_WRITE] += request.op == TRACE_WRITE &&
					!keeps(converter, TRACE_KEEPS_WRITES);
	converter->lost_fua += request.fua && !keeps(converter, TRACE_KEEPS_FUA);
	align(converter, &request);
	if (place(converter, &request))
		return -1;
	if (request.op <= TRACE_WRITE && converter->unit == CFLRU_BLOCK_SIZE)
		put_blocks(converter, &request);
	else if (request.length || request.op == TRACE_FLUSH)
		put(converter, &request);
	if (!ferror_unlocked(converter->out.file))
		return 0;
	fail_errno(errno, "cannot write %s", converter->out.name);
	return -1;
}

static void report_losses(const struct converter *converter)
{
	const struct trace_conversion *conversion = converter->conversion;
	const char *name = conversion->writer->name;
	u32 devices = trace_nr_devices(converter->trace);

	if (converter->lost[TRACE_WRITE])
		notice("%s has no writes: %llu became reads", name, converter->lost[TRACE_WRITE]);
	if (converter->lost[TRACE_FLUSH])
		notice("%s has no flushes: %llu left out", name, converter->lost[TRACE_FLUSH]);
	if (converter->lost[TRACE_DISCARD])
		notice("%s has no discards: %llu left out", name, converter->lost[TRACE_DISCARD]);
	if (converter->has_discards && conversion->writer->discard_notice)
		notice("%s", conversion->writer->discard_notice);
	if (converter->lost_fua)
		notice("%s has no FUA: %llu became plain writes", name, converter->lost_fua);
	if (trace_has_time(converter->trace) && !keeps(converter, TRACE_KEEPS_TIME))
		notice("%s has no times: they are left out", name);
	if (converter->widened && !conversion->whole_blocks)
		notice("%s counts in units of %u bytes: %llu requests were rounded to them", name,
		       converter->unit, converter->widened);
	if (devices > 1 && !keeps(converter, TRACE_KEEPS_DEVICES))
		notice("%u devices now lie side by side, up to byte %llu", devices,
		       converter->last_byte);
}

static int write_all(struct converter *converter)
{
	const struct trace_writer *writer = converter->conversion->writer;

	if (!keeps(converter, TRACE_KEEPS_DEVICES) && trace_can_reopen(converter->trace) &&
	    lay_side_by_side(converter))
		return EXIT_FAILURE;
	converter->sink.file = converter->out.file;
	if (writer->header)
		fprintf(converter->out.file, "%s\n", writer->header);
	if (writer->begin)
		writer->begin(&converter->sink);
	if (trace_for_each(converter->trace, convert_request, converter))
		return EXIT_FAILURE;
	if (writer->end)
		writer->end(&converter->sink, converter->last_time);
	report_losses(converter);
	if (!converter->sink.count)
		return fail(EXIT_FAILURE, "%s can hold none of the requests", writer->name);
	return 0;
}

int trace_convert(const struct trace_conversion *conversion)
{
	struct converter converter = {
		.conversion = conversion,
		.trace = trace_open(conversion->input, conversion->options),
		.sink.target = conversion->target,
		.unit = conversion->whole_blocks ? CFLRU_BLOCK_SIZE : conversion->writer->unit,
		.first_device = -1,
	};
	int status = EXIT_FAILURE;

	if (converter.trace)
		status = outfile_open(&converter.out, conversion->output);
	if (!status)
		status = outfile_close(&converter.out, write_all(&converter));
	trace_close(converter.trace);
	return status;
}
