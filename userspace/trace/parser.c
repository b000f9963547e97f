// SPDX-License-Identifier: GPL-2.0-only
/* What the parsers of all formats have in common. */
#include "format.h"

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

static int check_limits(struct trace_parser *parser, const struct trace_record *record)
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
	trace_split(line, parser->separator, &row);
	*record = (struct trace_record){};
	result = parser->format->parse(parser, &row, record);
	return result > 0 ? check_limits(parser, record) : result;
}
