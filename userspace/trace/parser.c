// SPDX-License-Identifier: GPL-2.0-only
/* What the parsers of all formats have in common. */
#include "format.h"

/* The kernel cuts the name of a task to 15 bytes. Anything longer is two joined rows. */
#define LONGEST_COMMAND 16

int trace_refuse(struct trace_parser *parser, int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(parser->cause, sizeof(parser->cause), format, arguments);
	va_end(arguments);
	return error;
}

int trace_refuse_field(struct trace_parser *parser, const char *what,
		       const struct trace_field *field, const char *fault)
{
	struct trace_excerpt excerpt = trace_excerpt(field->text, field->length);

	if (!field->length)
		return trace_refuse(parser, -EINVAL, "the %s is missing", what);
	return trace_refuse(parser, -EINVAL, "the %s '%s' %s", what, excerpt.text, fault);
}

int trace_refuse_number(struct trace_parser *parser, const char *what,
			const struct trace_field *field, enum trace_number_fault fault)
{
	trace_refuse_field(parser, what, field, trace_number_fault_text(fault));
	return fault == TRACE_NUMBER_INVALID || fault == TRACE_NUMBER_FRACTION ? -EINVAL : -ERANGE;
}

int trace_get_scaled(struct trace_parser *parser, const char *what, const struct trace_field *field,
		     u64 unit, u64 *value)
{
	enum trace_number_fault fault = TRACE_NUMBER_OK;

	*value = field->value;
	if (!field->plain)
		fault = trace_parse_whole(field, parser->separator, value);
	if (!fault && check_mul_overflow(*value, unit, value))
		fault = TRACE_NUMBER_TOO_LARGE;
	return fault ? trace_refuse_number(parser, what, field, fault) : 0;
}

int trace_get_time(struct trace_parser *parser, const struct trace_field *field, u64 unit,
		   struct trace_decimal *number, u64 *time)
{
	enum trace_number_fault fault = trace_parse_decimal(field, parser->separator, number);

	if (fault)
		return trace_refuse_number(parser, "time", field, fault);
	if (trace_decimal_scale(number, unit, time))
		return 0;
	trace_refuse_field(parser, "time", field, "is past 584 years; is its unit right?");
	return -ERANGE;
}

int trace_set_device(struct trace_parser *parser, size_t at, const struct trace_field *field)
{
	if (!field->length || at + field->length > TRACE_MAX_DEVICE_NAME)
		return trace_refuse_field(parser, "device", field, "is longer than 255 bytes");
	for (u32 i = 0; i < field->length; i++) {
		if ((u8)field->text[i] < ' ')
			return trace_refuse_field(parser, "device", field,
						  "has a control character");
		parser->device[at++] = field->text[i];
	}
	parser->device[at] = '\0';
	return 0;
}

bool trace_is_device_number(const struct trace_field *field)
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

bool trace_is_action(const struct trace_field *field)
{
	return trace_field_is(field, "ut") ||
	       (field->length == 1 && field->text[0] &&
		strchr("ABCDFGIMPQRSTUX", toupper((u8)field->text[0])));
}

void trace_learn_events(struct trace_parser *parser, const struct trace_parser *scout)
{
	parser->timed |= !trace_is_table(parser);
	parser->events.counted = scout->events.counted;
}

int trace_get_letters(struct trace_parser *parser, const struct trace_field *field,
		      struct trace_record *record)
{
	if (trace_op_of_letters(field, record))
		return 0;
	return trace_refuse_field(parser, "operation", field, "is unknown");
}

int trace_get_sectors(struct trace_parser *parser, const struct trace_field *sector,
		      struct trace_record *record)
{
	int error = trace_get_scaled(parser, "size", sector + 2, TRACE_SECTOR_SIZE,
				     &record->length);

	/* The sector of an empty request may be -1. */
	if (error || !record->length)
		return error;
	return trace_get_scaled(parser, "sector", sector, TRACE_SECTOR_SIZE, &record->offset);
}

int trace_take_remap(struct trace_parser *parser, const struct trace_row *row, u32 sector)
{
	const struct trace_field *fields = &row->fields[sector];

	if (sector + 5 < row->count && fields[0].plain && fields[2].value && fields[5].plain)
		trace_event_remap(&parser->events, fields[0].value, fields[5].value);
	return 0;
}

bool trace_is_filler(const char *line)
{
	line += strspn(line, " \t");
	/* "#N/A", "#VALUE!" and "####" are what a spreadsheet leaves of a number. */
	if (line[0] == '#')
		return line[1] != '#' && !isupper((u8)line[1]);
	/* Around text that was pasted from Markdown, and DOS's end of file. */
	if (!strncmp(line, "```", 3) || !strncmp(line, "\x1a\n", 2))
		return true;
	return line[strspn(line, " \t,;|\"")] == '\n';
}

int trace_check_limits(struct trace_parser *parser, const struct trace_record *record)
{
	u64 limit = record->op == TRACE_DISCARD ? U32_MAX : TRACE_MAX_REQUEST;

	if (record->length > limit)
		return trace_refuse(parser, -ERANGE,
				    "a request of %llu bytes is over the limit of %llu",
				    record->length, limit);
	if (record->length && record->length - 1 > U64_MAX - record->offset)
		return trace_refuse(parser, -ERANGE, "the request ends past 2^64 bytes");
	return 1;
}

void trace_split_row(const struct trace_parser *parser, const char *line, struct trace_row *row)
{
	u32 command = parser->table.layout.columns[TRACE_ROLE_COMMAND].number;

	trace_split(line, parser->separator, row);
	if (trace_joins_command(parser))
		trace_join_fields(row, command - 1, parser->table.max_fields, LONGEST_COMMAND);
}

int trace_parse_line(struct trace_parser *parser, const char *line, size_t length,
		     struct trace_record *record)
{
	struct trace_row row;
	int result;

	if (length > TRACE_MAX_LINE)
		return trace_refuse(parser, -EINVAL,
				    "the line is longer than the limit of %d bytes",
				    TRACE_MAX_LINE);
	if (!trace_is_digit(line[0]) && trace_is_filler(line))
		return 0;
	trace_split_row(parser, line, &row);
	*record = (struct trace_record){};
	result = parser->format->parse(parser, &row, record);
	return result > 0 ? trace_check_limits(parser, record) : result;
}
