// SPDX-License-Identifier: GPL-2.0-only
/*
 * The default output of blkparse:
 *
 *	8,16   3   5   0.000026421  3645  D  WS 4938888 + 256 [java]
 */
#include "format.h"

enum {
	DEVICE,
	CPU,
	SEQUENCE,
	TIME,
	PID,
	ACTION,
	RWBS,
	SECTOR,
	PLUS,
	SECTORS,
	PROCESS
};

/*
 * For an event from just before the one that it took for the first, blkparse
 * prints 2^64 nanoseconds less a little, with the seconds cut to 32 bits.
 */
#define WRAPPED_SECONDS ((u32)(U64_MAX / NSEC_PER_SEC))

static bool is_summary(const struct trace_row *row)
{
	static const char *const openings[] = {
		"CPU",	       "Total (",      "Read",	   "Write",  "PC ",
		"IO unplugs:", "Throughput (", "Events (", "Skips:", "Input file ",
	};
	const char *line = row->fields[0].text;

	/* A tracepoint's line begins with the name of a task, which may be any of those. */
	for (size_t i = 0; i < ARRAY_SIZE(openings); i++)
		if (!strncasecmp(line, openings[i], strlen(openings[i])))
			return !memmem(line, strcspn(line, "\n"), "block_", strlen("block_"));
	return false;
}

static bool opens_remark(const struct trace_row *row, u32 index)
{
	return index < row->count && strchr("[(", row->fields[index].text[0]);
}

static int get_extent(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	const struct trace_field *fields = row->fields;

	/* A bare flush has no sectors, and nor has a SCSI command that is passed through. */
	if (opens_remark(row, SECTOR) || opens_remark(row, PLUS))
		return 0;
	if (!opens_remark(row, PROCESS) || fields[PLUS].length != 1 || *fields[PLUS].text != '+')
		return trace_refuse(parser, -EINVAL,
				    "the event does not end in 'SECTOR + COUNT [PROCESS]'");
	return trace_get_sectors(parser, &fields[SECTOR], record);
}

static int get_request(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record)
{
	struct trace_decimal time;
	int error = trace_get_letters(parser, &row->fields[RWBS], record);

	if (!error && record->op != TRACE_FLUSH)
		error = get_extent(parser, row, record);
	if (!error)
		error = trace_get_time(parser, &row->fields[TIME], NSEC_PER_SEC, &time,
				       &record->time);
	if (error)
		return error;
	if (time.whole <= WRAPPED_SECONDS && time.whole > WRAPPED_SECONDS - 60)
		record->time = 0;
	return trace_set_device(parser, 0, &row->fields[DEVICE]);
}

int trace_parse_blkparse(struct trace_parser *parser, const struct trace_row *row,
			 struct trace_record *record)
{
	const struct trace_field *action = &row->fields[ACTION];
	enum trace_event event;

	if (row->count <= RWBS || !trace_is_device_number(&row->fields[DEVICE]) ||
	    action->length > 2 || !isalpha((u8)action->text[0]))
		return is_summary(row) ? 0 :
					 trace_refuse(parser, -EINVAL,
						      "the line is neither an event nor a summary");
	event = trace_event_of(action);
	if (!trace_event_matters(&parser->events, event))
		return 0;
	if (event == TRACE_EVENT_REMAP)
		return trace_take_remap(parser, row, SECTOR);
	return get_request(parser, row, record) ?:
		       trace_event_counts(&parser->events, event, parser->device, record);
}
