// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Plain rows
 *
 * Most lines are bare numbers and short words between single separators, and
 * one pass reads them. It does not interpret the words that give the op and the
 * device, but remembers what the general parser made of the same spelling. It
 * never refuses a line either, so every message comes from the general parser.
 *
 * The order of the columns is one number. For the published formats the pass is
 * compiled with that as a constant, which leaves no choice to make for a field.
 */
#include "cli/error.h"
#include "digits.h"
#include "rows.h"

/* Enough for the reads and writes of a thousand devices. A collision only costs time. */
#define KNOWN_BITS 13
#define GOLDEN_RATIO 0x61c8864680b583ebULL

#define FRACTION_DIGITS 9

/* An order has four bits for each column up to the last that is used, the first one lowest. */
#define ROLE_BITS 4
#define MAX_COLUMNS (64 / ROLE_BITS)
#define ROLE(name) ((u64)TRACE_ROLE_##name + 1)
#define UNUSED 0ULL
#define ORDER5(a, b, c, d, e) ((a) | (b) << 4 | (c) << 8 | (d) << 12 | (e) << 16)
#define ORDER6(a, ...) ((a) | ORDER5(__VA_ARGS__) << 4)

#define SPC ORDER5(ROLE(DEVICE), ROLE(OFFSET), ROLE(SIZE), ROLE(OP), ROLE(TIME))
#define MSR ORDER6(ROLE(TIME), ROLE(HOST), ROLE(DEVICE), ROLE(OP), ROLE(OFFSET), ROLE(SIZE))
#define ALIBABA ORDER5(ROLE(DEVICE), ROLE(OP), ROLE(OFFSET), ROLE(SIZE), ROLE(TIME))
#define DISKSIM ORDER5(ROLE(TIME), ROLE(DEVICE), ROLE(OFFSET), ROLE(SIZE), ROLE(OP))
#define CLOUDPHYSICS ORDER5(UNUSED, ROLE(TIME), ROLE(OP), ROLE(SIZE), ROLE(OFFSET))
#define TENCENT ORDER5(ROLE(TIME), ROLE(OFFSET), ROLE(SIZE), ROLE(OP), ROLE(DEVICE))
#define SYSTOR ORDER6(ROLE(TIME), UNUSED, ROLE(OP), ROLE(DEVICE), ROLE(OFFSET), ROLE(SIZE))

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
	u8 roles[TRACE_MAX_FIELDS]; /* by column: ROLE() or UNUSED */
	u64 order; /* the same, or 0 if they are too many */
	u32 min_fields;
	u32 max_fields;
	char separator;
	u64 separators; /* in each byte */
	u64 offset_unit;
	u64 size_unit;
	u64 time_unit;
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
	rows->min_fields = parser->table.min_fields;
	rows->max_fields = parser->table.max_fields;
	rows->separator = parser->separator;
	rows->separators = EACH_BYTE((u8)parser->separator);
	rows->offset_unit = columns[TRACE_ROLE_OFFSET].unit ?: 1;
	rows->size_unit = columns[TRACE_ROLE_SIZE].unit ?: 1;
	rows->time_unit = columns[TRACE_ROLE_TIME].unit ?: 1;
	for (u64 role = 0; role < TRACE_NR_ROLES; role++) {
		u32 number = columns[role].number;

		if (number)
			rows->roles[number - 1] = role + 1;
		if (number && number <= MAX_COLUMNS)
			rows->order |= (role + 1) << (number - 1) * ROLE_BITS;
	}
	if (trace_layout_width(&parser->table.layout) > MAX_COLUMNS)
		rows->order = 0;
	return rows;
}

/* These return what follows the field, or NULL if it is not plain. */
static __always_inline const char *take_number(const char *text, u64 *value)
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

static __always_inline const char *take_time(const char *text, struct trace_decimal *time)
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

/* Takes up to eight bytes. A blank or a quote, which could move the fields, ends a word. */
static __always_inline const char *take_word(const char *text, u64 separators, u64 *word)
{
	u64 bytes, others, ends;

	/* Most have one byte. Once this branch is learnt, the next field need not wait for it. */
	if ((u8)text[1] == (u8)separators && (u8)text[0] > '"' && text[0] != text[1]) {
		*word = (u8)text[0];
		return text + 1;
	}

	/* A subtraction borrows first at the lowest byte that is too small. */
	bytes = trace_load_bytes(text);
	others = bytes ^ separators;
	ends = ((bytes - EACH_BYTE('"' + 1)) & ~bytes) | ((others - EACH_BYTE(1)) & ~others);
	ends &= EACH_BYTE(0x80);
	*word = bytes & (((ends & -ends) >> 7) - 1);
	if (ends & 0x80)
		return NULL;
	return text + (ends ? __builtin_ctzll(ends) / 8 : 8);
}

static __always_inline const char *skip_word(const char *text, u64 separators)
{
	const char *end = NULL, *next;
	u64 word;

	while ((next = take_word(text, separators, &word))) {
		end = next;
		if (next - text < 8)
			break;
		text = next;
	}
	return end;
}

static __always_inline const char *take_field(const char *text, u32 role, u64 separators,
					      struct plain_row *row)
{
	switch (role) {
	case ROLE(OFFSET):
		return take_number(text, &row->offset);
	case ROLE(SIZE):
		return take_number(text, &row->size);
	case ROLE(TIME):
		return take_time(text, &row->time);
	case ROLE(OP):
		return take_word(text, separators, &row->spelling.op);
	case ROLE(HOST):
		return take_word(text, separators, &row->spelling.host);
	case ROLE(DEVICE):
		return take_word(text, separators, &row->spelling.device);
	default:
		return skip_word(text, separators);
	}
}

/* Returns the next line, or NULL if this one is not plain. @order is a constant, and may be 0. */
static __always_inline const char *scan(const struct trace_rows *rows, u64 order, const char *line,
					struct plain_row *row)
{
	u32 count, width = DIV_ROUND_UP(fls64(order), ROLE_BITS);
	const char *at = line;

	/* A line that begins with anything else might be a comment. */
	if (!trace_is_digit(*line))
		return NULL;
	*row = (struct plain_row){};
#pragma GCC unroll 6
	for (count = 0; count < width; count++) {
		if (count && *at++ != rows->separator)
			return NULL;
		at = take_field(at, order >> count * ROLE_BITS & 0xf, rows->separators, row);
		if (!at)
			return NULL;
	}
	while (!count || (*at == rows->separator && count < rows->max_fields)) {
		at = take_field(at + !!count, order ? UNUSED : rows->roles[count], rows->separators,
				row);
		if (!at)
			return NULL;
		count++;
	}
	if (*at != '\n' || count < rows->min_fields || at - line >= TRACE_MAX_LINE)
		return NULL;
	return at + 1;
}

static u32 hash(const struct spelling *spelling)
{
	u64 sum = (spelling->op * GOLDEN_RATIO + spelling->host) * GOLDEN_RATIO + spelling->device;

	return sum * GOLDEN_RATIO >> (64 - KNOWN_BITS);
}

/* Returns whether the numbers are well within every limit. */
static __always_inline bool scale(const struct trace_rows *rows, const struct plain_row *row,
				  struct trace_request *request)
{
	if (check_mul_overflow(row->offset, rows->offset_unit, &request->offset) ||
	    check_mul_overflow(row->size, rows->size_unit, &request->length) || !request->length ||
	    request->length > TRACE_MAX_REQUEST || request->offset > U64_MAX - TRACE_MAX_REQUEST)
		return false;
	if (!row->time.billionths)
		return !check_mul_overflow(row->time.whole, rows->time_unit, &request->time);
	return trace_decimal_scale(&row->time, rows->time_unit, &request->time);
}

static __always_inline size_t take(const struct trace_rows *restrict rows, u64 order,
				   struct trace_lines *lines,
				   struct trace_request *restrict requests, size_t room)
{
	const char *line = lines->next, *end = lines->end;
	struct trace_request *request = requests;

	for (; request < requests + room && line != end; request++) {
		const struct meaning *meaning;
		struct plain_row row;
		const char *next = scan(rows, order, line, &row);

		if (!next)
			break;
		meaning = &rows->known[hash(&row.spelling)];
		if (!meaning->valid || meaning->spelling.op != row.spelling.op ||
		    meaning->spelling.host != row.spelling.host ||
		    meaning->spelling.device != row.spelling.device || !scale(rows, &row, request))
			break;
		request->device = meaning->device;
		request->op = meaning->op;
		request->fua = meaning->fua;
		line = next;
	}
	lines->next = line;
	lines->number += request - requests;
	return request - requests;
}

size_t trace_rows_take(const struct trace_rows *rows, struct trace_lines *lines,
		       struct trace_request *requests, size_t room)
{
	switch (rows->order) {
	case SPC:
		return take(rows, SPC, lines, requests, room);
	case MSR:
		return take(rows, MSR, lines, requests, room);
	case ALIBABA:
		return take(rows, ALIBABA, lines, requests, room);
	case DISKSIM:
		return take(rows, DISKSIM, lines, requests, room);
	case CLOUDPHYSICS:
		return take(rows, CLOUDPHYSICS, lines, requests, room);
	case TENCENT:
		return take(rows, TENCENT, lines, requests, room);
	case SYSTOR:
		return take(rows, SYSTOR, lines, requests, room);
	default:
		return take(rows, 0, lines, requests, room);
	}
}

void trace_rows_learn(struct trace_rows *rows, const char *line,
		      const struct trace_request *request)
{
	struct plain_row row;

	if (request->op == TRACE_FLUSH || !scan(rows, 0, line, &row))
		return;
	rows->known[hash(&row.spelling)] = (struct meaning){
		.spelling = row.spelling,
		.device = request->device,
		.op = request->op,
		.fua = request->fua,
		.valid = true,
	};
}
