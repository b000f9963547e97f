// SPDX-License-Identifier: GPL-2.0-only
#include "cli/utf8.h"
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

u32 trace_count_numbers(const struct trace_row *row)
{
	u32 numbers = 0;

	for (u32 i = 0; i < row->filled; i++)
		numbers += trace_field_is_numeric(&row->fields[i]);
	return numbers;
}

/* Control characters, and those that break a line or change its direction. */
static bool upsets_terminals(u32 c)
{
	return c < ' ' || (c >= 0x7f && c < 0xa0) || (c >= 0x2028 && c <= 0x202e) ||
	       (c >= 0x2066 && c <= 0x2069);
}

struct trace_excerpt trace_excerpt(const char *text, size_t length)
{
	struct trace_excerpt excerpt = {};
	const char *end = text + length;
	char *to = excerpt.text;

	for (u32 shown = 0; text < end && shown < TRACE_EXCERPT_CHARACTERS; shown++) {
		u32 character;
		size_t size = utf8_decode(text, end - text, &character);

		if (size && !upsets_terminals(character))
			to = mempcpy(to, text, size);
		else
			*to++ = *text == '\t' ? ' ' : '?';
		text += size ?: 1;
	}
	if (text < end)
		memcpy(to, "...", sizeof("..."));
	return excerpt;
}

void trace_join_fields(struct trace_row *row, u32 index, u32 width, u32 longest)
{
	struct trace_field *first = &row->fields[index], *last;
	u32 surplus = row->count - width;
	size_t length;

	if (row->count <= width || index >= width)
		return;
	last = first + surplus;
	length = last->text + last->length - first->text;
	if (length > longest)
		return;
	*first = (struct trace_field){ .text = first->text, .length = length };
	memmove(first + 1, last + 1, (width - index - 1) * sizeof(*first));
	row->count = width;
	row->filled = width;
}
