// SPDX-License-Identifier: GPL-2.0-only
/*
 * fio's I/O log: a line that names the version, then "FILE ACTION [OFFSET LENGTH]".
 * Version 3 puts microseconds before each line, where version 2 has "wait" lines.
 */
#include "format.h"

enum {
	FILE_NAME,
	ACTION,
	OFFSET,
	LENGTH
};

static bool is_heading(const struct trace_row *row)
{
	return row->count == 4 && trace_field_is(&row->fields[0], "fio") &&
	       trace_field_is(&row->fields[1], "version");
}

/* fio appends to a log that exists, so there can be several runs, each from time 0. */
static int start_run(struct trace_parser *parser, const struct trace_field *version)
{
	if (!version->plain || version->value < 2 || version->value > 3) {
		trace_refuse_field(parser, "iolog version", version, "is neither 2 nor 3");
		return -ERANGE;
	}
	parser->fio.version = (int)version->value;
	parser->fio.epoch = parser->fio.now;
	parser->timed |= version->value == 3;
	return 0;
}

static int set_clock(struct trace_parser *parser, u64 since, const struct trace_field *field)
{
	u64 time;
	int error = trace_get_scaled(parser, "time", field, NSEC_PER_USEC, &time);

	if (error)
		return error;
	if (check_add_overflow(since, time, &time))
		return trace_refuse_number(parser, "time", field, TRACE_NUMBER_TOO_LARGE);
	parser->fio.now = time;
	parser->timed = true;
	return 0;
}

static int parse_action(struct trace_parser *parser, const struct trace_field *fields, u32 count,
			struct trace_record *record)
{
	const struct trace_field *action = &fields[ACTION];
	int error;

	if (trace_field_is(action, "add") || trace_field_is(action, "open") ||
	    trace_field_is(action, "close") || trace_field_is(action, "sync_file_range"))
		return 0;
	if (trace_field_is(action, "wait") && count > OFFSET)
		return set_clock(parser, parser->fio.now, &fields[OFFSET]);
	if (trace_field_is(action, "sync") || trace_field_is(action, "datasync")) {
		record->flush = true;
		return 1;
	}
	if (trace_field_is(action, "write"))
		record->op = TRACE_WRITE;
	else if (trace_field_is(action, "trim"))
		record->op = TRACE_DISCARD;
	else if (!trace_field_is(action, "read"))
		return trace_refuse_field(parser, "action", action, "is unknown");
	if (count != LENGTH + 1)
		return trace_refuse(parser, -EINVAL, "the action needs an offset and a length");
	error = trace_get_scaled(parser, "offset", &fields[OFFSET], 1, &record->offset);
	if (!error)
		error = trace_get_scaled(parser, "length", &fields[LENGTH], 1, &record->length);
	return error ?: 1;
}

int trace_parse_fio(struct trace_parser *parser, const struct trace_row *row,
		    struct trace_record *record)
{
	u32 first = parser->fio.version == 3;
	int result;

	if (is_heading(row))
		return start_run(parser, &row->fields[2]);
	if (!parser->fio.version)
		return trace_refuse(parser, -EINVAL, "no 'fio version N iolog' comes before it");
	if (row->count <= first + ACTION)
		return trace_refuse(parser, -EINVAL, "the line has no action");
	result = first ? set_clock(parser, parser->fio.epoch, &row->fields[0]) : 0;
	if (!result)
		result = parse_action(parser, row->fields + first, row->count - first, record);
	if (result <= 0)
		return result;
	record->time = parser->fio.now;
	return trace_set_device(parser, 0, &row->fields[first + FILE_NAME]) ?: 1;
}

void trace_learn_fio(struct trace_parser *parser, const struct trace_parser *scout)
{
	parser->timed = scout->timed;
}
