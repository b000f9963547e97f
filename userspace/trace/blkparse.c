// SPDX-License-Identifier: GPL-2.0-only
/*
 * The default output of blkparse:
 *
 *	8,16   3   5   0.000026421  3645  D  WS 4938888 + 256 [java]
 *
 * A request passes through several events. It counts when it is queued (Q) or,
 * in a trace that was recorded without those, when it is dispatched (D).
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

	for (size_t i = 0; i < ARRAY_SIZE(openings); i++)
		if (!strncasecmp(row->fields[0].text, openings[i], strlen(openings[i])))
			return true;
	return false;
}

static bool is_device(const struct trace_field *field)
{
	u32 commas = 0;

	for (u32 i = 0; i < field->length; i++) {
		if (field->text[i] == ',')
			commas++;
		else if (!trace_is_digit(field->text[i]))
			return false;
	}
	return commas == 1;
}

/* The letters are: F for a flush first, the operation, F for FUA, and hints. */
static int get_rwbs(struct trace_parser *parser, const struct trace_field *field,
		    struct trace_record *record, bool *has_data)
{
	bool after_op = false;

	*has_data = false;
	for (u32 i = 0; i < field->length; i++) {
		int letter = toupper((u8)field->text[i]);

		if (letter == 'F') {
			record->fua |= after_op;
			record->flush |= !after_op;
		} else if (!after_op && letter && strchr("RWDN", letter)) {
			after_op = true;
			*has_data = letter != 'N';
			if (letter != 'R')
				record->op = letter == 'D' ? TRACE_DISCARD : TRACE_WRITE;
		} else if (letter == 'B') {
			/* The barrier of kernels before 2.6.37. */
			record->flush = true;
			record->fua = true;
		} else if (!letter || !strchr("ASME", letter)) {
			return trace_refuse_field(parser, "operation", field, "is unknown");
		}
	}
	record->fua &= record->op == TRACE_WRITE;
	return 0;
}

static bool opens_remark(const struct trace_row *row, u32 index)
{
	return index < row->count && strchr("[(", row->fields[index].text[0]);
}

static int get_extent(struct trace_parser *parser, const struct trace_row *row,
		      struct trace_record *record)
{
	const struct trace_field *fields = row->fields;
	int error;

	/* A bare flush has no sectors, and nor has a SCSI command that is passed through. */
	if (opens_remark(row, SECTOR) || opens_remark(row, PLUS))
		return 0;
	if (!opens_remark(row, PROCESS) || fields[PLUS].length != 1 || *fields[PLUS].text != '+')
		return trace_refuse(parser, -EINVAL,
				    "the event does not end in 'SECTOR + COUNT [PROCESS]'");
	error = trace_get_scaled(parser, "size", &fields[SECTORS], TRACE_SECTOR_SIZE,
				 &record->length);
	/* The sector of an empty request may be -1. */
	if (error || !record->length)
		return error;
	return trace_get_scaled(parser, "sector", &fields[SECTOR], TRACE_SECTOR_SIZE,
				&record->offset);
}

/* A request that the driver hands back (R) is dispatched again. Returns whether it is new. */
static bool is_first_dispatch(struct trace_parser *parser, const struct trace_record *record,
			      bool requeue)
{
	u64 *requeued = parser->blkparse.requeued, key = record->offset;
	u32 *count = &parser->blkparse.nr_requeued;

	if (!requeue && !*count)
		return true;
	for (const char *c = parser->device; *c; c++)
		key = key * 31 + *c;
	if (requeue) {
		if (*count < TRACE_MAX_REQUEUED)
			requeued[(*count)++] = key;
		return false;
	}
	for (u32 i = 0; i < *count; i++) {
		if (requeued[i] == key) {
			requeued[i] = requeued[--*count];
			return false;
		}
	}
	return true;
}

static int get_request(struct trace_parser *parser, const struct trace_row *row,
		       struct trace_record *record)
{
	struct trace_decimal time;
	bool has_data;
	int error;

	error = get_rwbs(parser, &row->fields[RWBS], record, &has_data);
	if (!error && has_data)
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
	bool queue, requeue;
	int error;

	if (row->count <= RWBS || !is_device(&row->fields[DEVICE]) || action->length > 2 ||
	    !isalpha((u8)action->text[0]))
		return is_summary(row) ? 0 :
					 trace_refuse(parser, -EINVAL,
						      "the line is neither an event nor a summary");
	queue = trace_field_is(action, "q");
	requeue = trace_field_is(action, "r");
	if (!queue && (parser->blkparse.saw_queue || !(requeue || trace_field_is(action, "d"))))
		return 0;
	error = get_request(parser, row, record);
	if (error)
		return error;
	parser->blkparse.saw_queue |= queue;
	if (!record->length && !record->flush)
		return 0;
	return queue || is_first_dispatch(parser, record, requeue);
}

void trace_learn_blkparse(struct trace_parser *parser, const struct trace_parser *scout)
{
	parser->timed = true;
	parser->blkparse.saw_queue = scout->blkparse.saw_queue;
}
