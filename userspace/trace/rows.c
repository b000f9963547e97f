// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Plain rows
 *
 * Most lines are bare numbers and short words between single separators, and
 * one pass reads them. It does not interpret the words that give the op and the
 * device, but remembers what the general parser made of the same spelling. It
 * never refuses a line either, so every message comes from the general parser.
 */
#include "cli/error.h"
#include "digits.h"
#include "rows.h"

/* Enough for the reads and writes of a thousand devices. A collision only costs time. */
#define KNOWN_BITS 13
#define GOLDEN_RATIO 0x61c8864680b583ebULL

#define FRACTION_DIGITS 9
#define UNUSED_COLUMN TRACE_NR_ROLES

/* Words of up to eight bytes, each packed into a number. */
struct spelling {
	u64 op;
	u64 host;
	u64 device;
};

struct meaning {
	struct spelling spelling;
	u16 device;
	u8 op;
	bool fua;
	bool valid;
};

struct plain_row {
	struct spelling spelling;
	struct trace_decimal time;
	u64 offset;
	u64 size;
};

struct trace_rows {
	const struct trace_parser *parser;
	u8 roles[TRACE_MAX_FIELDS];
	struct meaning known[1 << KNOWN_BITS];
};

static const u32 powers_of_ten[FRACTION_DIGITS + 1] = {
	1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000,
};

struct trace_rows *trace_rows_new(const struct trace_parser *parser)
{
	const struct trace_column *columns = parser->table.layout.columns;
	struct trace_rows *rows;

	if (!columns[TRACE_ROLE_OFFSET].number || columns[TRACE_ROLE_EVENT].number ||
	    columns[TRACE_ROLE_COMMAND].number || parser->format->extra_sector)
		return NULL;
	rows = need(calloc(1, sizeof(*rows)));
	rows->parser = parser;
	memset(rows->roles, UNUSED_COLUMN, sizeof(rows->roles));
	for (int role = 0; role < TRACE_NR_ROLES; role++)
		if (columns[role].number)
			rows->roles[columns[role].number - 1] = role;
	return rows;
}

/* These return what follows the field, or NULL if it is not plain. */
static inline const char *take_number(const char *text, u64 *value)
{
	unsigned int count = trace_load_digits(text, value);
	u64 more;

	if (count == 8) {
		count += trace_load_digits(text + 8, &more);
		*value = *value * powers_of_ten[count - 8] + more;
		while (count < TRACE_SAFE_DIGITS && trace_is_digit(text[count]))
			*value = *value * 10 + (text[count++] - '0');
	}
	return count ? text + count : NULL;
}

static inline const char *take_time(const char *text, struct trace_decimal *time)
{
	const char *point = take_number(text, &time->whole), *end;
	u64 fraction;

	if (!point || *point != '.')
		return point;
	end = take_number(point + 1, &fraction);
	if (!end || end - (point + 1) > FRACTION_DIGITS)
		return NULL;
	time->billionths = fraction * powers_of_ten[FRACTION_DIGITS - (end - (point + 1))];
	return end;
}

/* A blank or a quote, which could change where the fields are, ends a word. */
static inline const char *take_word(const char *text, char separator, size_t limit, u64 *word)
{
	size_t count = 0;
	u64 bytes = 0;

	while (count < limit && text[count] != separator && (u8)text[count] > '"')
		bytes = bytes << 8 | (u8)text[count++];
	*word = bytes;
	return count ? text + count : NULL;
}

static inline const char *take_field(const char *text, u8 role, char separator,
				     struct plain_row *row)
{
	u64 unused;

	switch (role) {
	case TRACE_ROLE_OFFSET:
		return take_number(text, &row->offset);
	case TRACE_ROLE_SIZE:
		return take_number(text, &row->size);
	case TRACE_ROLE_TIME:
		return take_time(text, &row->time);
	case TRACE_ROLE_OP:
		return take_word(text, separator, sizeof(u64), &row->spelling.op);
	case TRACE_ROLE_HOST:
		return take_word(text, separator, sizeof(u64), &row->spelling.host);
	case TRACE_ROLE_DEVICE:
		return take_word(text, separator, sizeof(u64), &row->spelling.device);
	default:
		return take_word(text, separator, TRACE_MAX_LINE, &unused);
	}
}

/* Returns the next line, or NULL if this one is not plain. */
static const char *scan(const struct trace_rows *rows, const char *line, struct plain_row *row)
{
	const struct trace_parser *parser = rows->parser;
	const char separator = parser->separator, *at = line;
	u32 count = 0;

	/* A line that begins with anything else might be a comment. */
	if (!trace_is_digit(*line))
		return NULL;
	*row = (struct plain_row){};
	do {
		at = take_field(at, rows->roles[count++], separator, row);
		if (!at)
			return NULL;
	} while (*at++ == separator && count < parser->table.max_fields);
	if (at[-1] != '\n' || count < parser->table.min_fields || at - line > TRACE_MAX_LINE)
		return NULL;
	return at;
}

static u32 hash(const struct spelling *spelling)
{
	u64 sum = (spelling->op * GOLDEN_RATIO + spelling->host) * GOLDEN_RATIO + spelling->device;

	return sum * GOLDEN_RATIO >> (64 - KNOWN_BITS);
}

static u64 unit_of(const struct trace_rows *rows, enum trace_role role)
{
	return rows->parser->table.layout.columns[role].unit ?: 1;
}

/* Returns whether the numbers are well within every limit. */
static bool scale(const struct trace_rows *rows, const struct plain_row *row,
		  struct trace_request *request)
{
	return !check_mul_overflow(row->offset, unit_of(rows, TRACE_ROLE_OFFSET),
				   &request->offset) &&
	       !check_mul_overflow(row->size, unit_of(rows, TRACE_ROLE_SIZE), &request->length) &&
	       request->length && request->length <= TRACE_MAX_REQUEST &&
	       request->offset <= U64_MAX - TRACE_MAX_REQUEST &&
	       trace_decimal_scale(&row->time, unit_of(rows, TRACE_ROLE_TIME), &request->time);
}

bool trace_rows_take(const struct trace_rows *rows, struct trace_lines *lines,
		     struct trace_request *request)
{
	const struct meaning *meaning;
	struct plain_row row;
	const char *next = lines->next == lines->end ? NULL : scan(rows, lines->next, &row);

	if (!next)
		return false;
	meaning = &rows->known[hash(&row.spelling)];
	if (!meaning->valid || meaning->spelling.op != row.spelling.op ||
	    meaning->spelling.host != row.spelling.host ||
	    meaning->spelling.device != row.spelling.device)
		return false;
	*request = (struct trace_request){ .device = meaning->device,
					   .op = meaning->op,
					   .fua = meaning->fua };
	if (!scale(rows, &row, request))
		return false;
	lines->next = next;
	lines->number++;
	return true;
}

void trace_rows_learn(struct trace_rows *rows, const char *line,
		      const struct trace_request *request)
{
	struct plain_row row;

	if (request->op == TRACE_FLUSH || !scan(rows, line, &row))
		return;
	rows->known[hash(&row.spelling)] = (struct meaning){
		.spelling = row.spelling,
		.device = request->device,
		.op = request->op,
		.fua = request->fua,
		.valid = true,
	};
}
