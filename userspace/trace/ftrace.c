// SPDX-License-Identifier: GPL-2.0-only
/*
 * The kernel's block tracepoints, as tracefs, "trace-cmd report" and "perf script" print them:
 *
 *	cat-1300 [000] ..... 100.500000: block_rq_issue: 179,0 RA 16384 () 3000000 + 32 [cat]
 *	cat 1300 [000] 100.500000: block:block_rq_issue: 179,0 RA 16384 () 3000000 + 32 [cat]
 *
 * What stands before the time and around "SECTOR + COUNT" varies with the tool
 * and the kernel, so those two are searched for.
 */
#include "format.h"

/* From the name of the tracepoint on. */
enum {
	NAME,
	DEVICE,
	RWBS,
	REST
};

static bool ends_in(const struct trace_field *field, char c)
{
	return field->length && field->text[field->length - 1] == c;
}

static bool is_time(const struct trace_field *field)
{
	return ends_in(field, ':') && trace_is_digit(field->text[0]) &&
	       strspn(field->text, "0123456789.") == field->length - 1;
}

static enum trace_event event_of(struct trace_field name)
{
	static const struct {
		const char *name;
		enum trace_event event;
	} tracepoints[] = {
		{ "block_bio_queue:", TRACE_EVENT_QUEUE },
		{ "block_rq_issue:", TRACE_EVENT_DISPATCH },
		{ "block_rq_complete:", TRACE_EVENT_COMPLETE },
		{ "block_bio_complete:", TRACE_EVENT_COMPLETE },
		{ "block_rq_insert:", TRACE_EVENT_INSERT },
		{ "block_rq_requeue:", TRACE_EVENT_REQUEUE },
		{ "block_bio_remap:", TRACE_EVENT_REMAP },
	};
	static const char system[] = "block:";

	if (!strncasecmp(name.text, system, strlen(system))) {
		name.text += strlen(system);
		name.length -= strlen(system);
	}
	for (size_t i = 0; i < ARRAY_SIZE(tracepoints); i++)
		if (trace_field_is(&name, tracepoints[i].name))
			return tracepoints[i].event;
	return TRACE_EVENT_OTHER;
}

/* The lines that have no time: frames of a stack, and the remarks of tracefs. */
static int parse_other(struct trace_parser *parser, const struct trace_row *row)
{
	const struct trace_field *first = &row->fields[0];
	u64 address;

	if (row->count > 1 && !strncmp(row->fields[1].text, "[LOST ", strlen("[LOST ")))
		return trace_refuse(parser, -ERANGE, "the kernel lost events here");
	if (row->count > 2 && !trace_parse_hex(first, &address) &&
	    ends_in(&row->fields[row->count - 1], ')'))
		return 0;
	if (trace_field_is(first, "=>") || trace_field_is(first, "#####"))
		return 0;
	return trace_refuse(parser, -EINVAL, "the line has no 'TIME: EVENT:'");
}

/* Returns the place of SECTOR in "SECTOR + COUNT", if something follows that, or else 0. */
static u32 find_extent(const struct trace_row *row, u32 from)
{
	for (u32 i = from; i + 3 < row->count; i++)
		if (trace_field_is(&row->fields[i + 1], "+"))
			return i;
	return 0;
}

static int get_request(struct trace_parser *parser, const struct trace_field *event,
		       const struct trace_field *sector, struct trace_field time,
		       struct trace_record *record)
{
	struct trace_decimal number;
	int error = trace_get_letters(parser, &event[RWBS], record);

	if (!error && record->op != TRACE_FLUSH)
		error = trace_get_sectors(parser, sector, record);
	time.length--;
	error = error ?: trace_get_time(parser, &time, NSEC_PER_SEC, &number, &record->time);
	if (error)
		return error;
	/* trace-cmd and tracefs print a bare count for a clock that is not in seconds. */
	if (!number.places)
		return trace_refuse(parser, -ERANGE, "the time is not in seconds; set trace_clock");
	return trace_set_device(parser, 0, &event[DEVICE]);
}

int trace_parse_ftrace(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record)
{
	const struct trace_field *fields = row->fields;
	u32 time = 0, name, sector;
	enum trace_event event;

	while (time + 1 < row->count && !is_time(&fields[time]))
		time++;
	/* perf may print a period before the name. */
	name = time + 1 + (time + 2 < row->count && fields[time + 1].plain);
	if (name >= row->count || !(ends_in(&fields[name], ':') || fields[name].text[0] == '<'))
		return parse_other(parser, row);
	event = event_of(fields[name]);
	if (!trace_event_matters(&parser->events, event))
		return 0;
	sector = find_extent(row, name + REST);
	if (!sector || !trace_is_device_number(&fields[name + DEVICE]))
		return trace_refuse(parser, -EINVAL,
				    "the event is not 'MAJOR,MINOR OP ... SECTOR + COUNT [...]'");
	if (event == TRACE_EVENT_REMAP)
		return trace_take_remap(parser, row, sector);
	return get_request(parser, &fields[name], &fields[sector], fields[time], record) ?:
		       trace_event_counts(&parser->events, event, parser->device, record);
}
