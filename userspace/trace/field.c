// SPDX-License-Identifier: GPL-2.0-only
#include "field.h"

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static bool ends_field(char c, char separator)
{
	return c == separator || c == '\n' || (c == '\t' && separator == TRACE_BLANKS);
}

static const char *skip_blanks(const char *at, char separator)
{
	while (is_blank(*at) && (*at != separator || separator == TRACE_BLANKS))
		at++;
	return at;
}

/* Returns what follows the closing quote, or NULL if there is none. */
static const char *skip_quoted(const char *at)
{
	for (at++; *at != '\n'; at++)
		if (*at == '"' && *++at != '"')
			return at;
	return NULL;
}

/* For a field that is not just digits. Returns where it ends. */
static const char *scan_text(const char *start, char separator, struct trace_field *field)
{
	const char *closed = *start == '"' ? skip_quoted(start) : NULL;
	const char *stop = closed ?: start, *end;

	while (!ends_field(*stop, separator))
		stop++;
	end = stop;
	while (end > start && is_blank(end[-1]))
		end--;
	if (end == closed) {
		start = skip_blanks(start + 1, TRACE_BLANKS);
		for (end--; end > start && is_blank(end[-1]);)
			end--;
	}
	*field = (struct trace_field){ .text = start, .length = end - start };
	return stop;
}

static const char *scan_field(const char *start, char separator, struct trace_field *field)
{
	const char *at = start;
	u64 value = 0;

	while (trace_is_digit(*at))
		value = value * 10 + (*at++ - '0');
	if (at == start || at - start > TRACE_SAFE_DIGITS || !ends_field(*at, separator))
		return scan_text(start, separator, field);
	*field = (struct trace_field){ start, at - start, true, value };
	return at;
}

void trace_split(const char *line, char separator, struct trace_row *row)
{
	u32 count = 0, filled = 0;

	do {
		struct trace_field *field = &row->fields[count++];

		line = scan_field(skip_blanks(line, separator), separator, field);
		if (field->length)
			filled = count;
	} while (*line++ != '\n' && count < TRACE_MAX_FIELDS);
	row->count = separator == TRACE_BLANKS ? filled : count;
	row->filled = filled;
}

bool trace_field_is_numeric(const struct trace_field *field)
{
	static const char *const stand_ins[] = { "nan", "inf", "na", "n/a", "null", "none" };
	const char *text = field->text;
	u32 digits = 0;

	for (size_t i = 0; i < ARRAY_SIZE(stand_ins); i++)
		if (trace_field_is(field, stand_ins[i]))
			return true;
	/* A spreadsheet's "#N/A" and "#DIV/0!". */
	if (field->length > 3 && text[0] == '#' && strchr("A!?", text[field->length - 1]))
		return true;
	for (u32 i = 0; i < field->length; i++)
		digits += trace_is_digit(text[i]);
	return digits && 2 * digits >= field->length;
}

struct trace_excerpt trace_excerpt(const char *text, size_t length)
{
	struct trace_excerpt excerpt = {};
	size_t shown = min(length, sizeof(excerpt.text) - sizeof("..."));

	for (size_t i = 0; i < shown; i++) {
		u8 c = text[i] == '\t' ? ' ' : text[i];

		excerpt.text[i] = (char)(c >= ' ' && c <= '~' ? c : '?');
	}
	if (shown < length)
		memcpy(excerpt.text + shown, "...", sizeof("..."));
	return excerpt;
}
