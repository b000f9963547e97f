/* SPDX-License-Identifier: GPL-2.0-only */
/* The fields of a line, and the numbers in them. */
#ifndef CFLRU_TRACE_FIELD_H
#define CFLRU_TRACE_FIELD_H

#include <strings.h>

#include "trace.h"

#define TRACE_MAX_FIELDS 64

/* So many digits cannot overflow 64 bits. */
#define TRACE_SAFE_DIGITS 19

/* As a separator, this stands for any run of spaces and tabs. */
#define TRACE_BLANKS ' '

/* Without the blanks and quotes around it. */
struct trace_field {
	const char *text;
	u32 length;
	bool plain; /* nothing but digits, whose value is known */
	u64 value;
};

struct trace_row {
	u32 count;
	u32 filled; /* @count, less the empty fields at the end */
	struct trace_field fields[TRACE_MAX_FIELDS];
};

/* @line ends in '\n'. Fields past TRACE_MAX_FIELDS are left out. */
void trace_split(const char *line, char separator, struct trace_row *row);

/*
 * Mends a row that was split at the blanks inside field @index: joins the fields
 * from there on until @width are left, unless that makes more than @longest bytes.
 */
void trace_join_fields(struct trace_row *row, u32 index, u32 width, u32 longest);

static inline bool trace_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* In either letter case. @word is in lower case. */
static inline bool trace_field_is(const struct trace_field *field, const char *word)
{
	return field->length && (field->text[0] | ' ') == word[0] &&
	       field->length == strlen(word) && !strncasecmp(field->text, word, field->length);
}

/* Whether it is a number, if perhaps a damaged one: half digits, or the likes of NaN. */
bool trace_field_is_numeric(const struct trace_field *field);
u32 trace_count_numbers(const struct trace_row *row);

#define TRACE_EXCERPT_CHARACTERS 60

/* For a message: the start of @text, with '?' for what is not UTF-8 or would upset a terminal. */
struct trace_excerpt {
	char text[4 * TRACE_EXCERPT_CHARACTERS + 4];
};

struct trace_excerpt trace_excerpt(const char *text, size_t length);

enum trace_number_fault {
	TRACE_NUMBER_OK,
	TRACE_NUMBER_INVALID,
	TRACE_NUMBER_NEGATIVE,
	TRACE_NUMBER_FRACTION,
	TRACE_NUMBER_AMBIGUOUS,
	TRACE_NUMBER_TOO_LARGE,
	TRACE_NUMBER_ROUNDED,
};

struct trace_decimal {
	u64 whole;
	u32 billionths;
	u32 places; /* digits after the point */
};

/*
 * These take numbers as programs and spreadsheets write them: 12.0, 1.25e2,
 * 1,234,567 and, between semicolons, 12,5. They refuse one that has lost digits.
 */
enum trace_number_fault trace_parse_decimal(const struct trace_field *field, char separator,
					    struct trace_decimal *number);
enum trace_number_fault trace_parse_whole(const struct trace_field *field, char separator,
					  u64 *value);

/* Sets *@product to @number times @unit, unless that overflows. */
static inline bool trace_decimal_scale(const struct trace_decimal *number, u64 unit, u64 *product)
{
	u64 fraction = unit / NSEC_PER_SEC * number->billionths +
		       unit % NSEC_PER_SEC * number->billionths / NSEC_PER_SEC;

	return !check_mul_overflow(number->whole, unit, product) &&
	       !check_add_overflow(*product, fraction, product);
}

/* With or without "0x". */
enum trace_number_fault trace_parse_hex(const struct trace_field *field, u64 *value);

/* To follow the number in a sentence. */
const char *trace_number_fault_text(enum trace_number_fault fault);

#endif
