// SPDX-License-Identifier: GPL-2.0-only
/* Numbers as people's tools write them, read exactly or not at all. */
#include "field.h"

#define MAX_DIGITS 64
#define MAX_EXPONENT 999

/* A number taken apart: its value is 0.DIGITS times ten to the power of @point. */
struct numeral {
	const char *at;
	const char *end;
	int count;
	int point;
	u8 digits[MAX_DIGITS];
};

static bool take(struct numeral *numeral, const char *text)
{
	size_t length = strlen(text);

	if ((size_t)(numeral->end - numeral->at) < length || memcmp(numeral->at, text, length) != 0)
		return false;
	numeral->at += length;
	return true;
}

static bool at_digit(const struct numeral *numeral)
{
	return numeral->at < numeral->end && trace_is_digit(*numeral->at);
}

static int take_digits(struct numeral *numeral)
{
	int before = numeral->count;

	while (at_digit(numeral) && numeral->count < MAX_DIGITS)
		numeral->digits[numeral->count++] = *numeral->at++ - '0';
	return numeral->count - before;
}

/* Takes the ",234,567" after a "1", with @mark for the comma. Returns how many groups. */
static int take_groups(struct numeral *numeral, const char *mark)
{
	int groups = 0;

	for (;; groups++) {
		const char *at = numeral->at;
		int count = numeral->count;

		if (!take(numeral, mark) || take_digits(numeral) != 3) {
			numeral->at = at;
			numeral->count = count;
			return groups;
		}
	}
}

/* Whether all of it is like "1,234", which is 1234 in one country and 1.234 in the next. */
static bool is_one_group(const struct trace_field *field, char mark)
{
	const char *text = field->text;
	u32 length = field->length;

	if (length < 5 || length > 7 || text[0] == '0' || text[length - 4] != mark)
		return false;
	for (u32 i = 0; i < length; i++)
		if (i != length - 4 && !trace_is_digit(text[i]))
			return false;
	return true;
}

static void take_whole_part(struct numeral *numeral, char separator)
{
	/* Beside the comma and the point: an apostrophe, and two no-break spaces. */
	static const char *const marks[] = { "'", "\xc2\xa0", "\xe2\x80\xaf" };
	int leading = take_digits(numeral);

	if (!leading || leading > 3 || !numeral->digits[0])
		return;
	/* Semicolons separate the fields where the comma is the decimal mark. */
	if (separator != ';' && take_groups(numeral, ","))
		return;
	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (take_groups(numeral, marks[i]))
			return;
}

static bool take_exponent(struct numeral *numeral)
{
	bool negative = take(numeral, "-");
	int exponent = 0;

	if (!negative)
		take(numeral, "+");
	if (!at_digit(numeral))
		return false;
	while (at_digit(numeral) && exponent <= MAX_EXPONENT)
		exponent = exponent * 10 + (*numeral->at++ - '0');
	numeral->point += negative ? -exponent : exponent;
	return true;
}

static enum trace_number_fault evaluate(const struct numeral *numeral, struct trace_decimal *number)
{
	u32 billionths = 0;
	u64 whole = 0;

	/* The zeroes that an exponent would add stand for digits that nobody knows. */
	if (numeral->point > numeral->count)
		return TRACE_NUMBER_ROUNDED;
	for (int i = 0; i < numeral->point; i++)
		if (check_mul_overflow(whole, 10, &whole) ||
		    check_add_overflow(whole, numeral->digits[i], &whole))
			return TRACE_NUMBER_TOO_LARGE;
	for (int i = numeral->point; i < numeral->point + 9; i++)
		billionths = billionths * 10 +
			     (i >= 0 && i < numeral->count ? numeral->digits[i] : 0);
	*number = (struct trace_decimal){ whole, billionths, numeral->count - numeral->point };
	return TRACE_NUMBER_OK;
}

static enum trace_number_fault parse(const struct trace_field *field, char separator,
				     struct trace_decimal *number)
{
	struct numeral numeral = { .at = field->text, .end = field->text + field->length };
	bool negative = take(&numeral, "-");

	take_whole_part(&numeral, separator);
	numeral.point = numeral.count;
	if (take(&numeral, ".") || take(&numeral, ","))
		take_digits(&numeral);
	if ((take(&numeral, "e") || take(&numeral, "E")) && !take_exponent(&numeral))
		return TRACE_NUMBER_INVALID;
	if (!numeral.count || numeral.at != numeral.end)
		return TRACE_NUMBER_INVALID;
	return negative ? TRACE_NUMBER_NEGATIVE : evaluate(&numeral, number);
}

enum trace_number_fault trace_parse_decimal(const struct trace_field *field, char separator,
					    struct trace_decimal *number)
{
	if (field->plain) {
		*number = (struct trace_decimal){ .whole = field->value };
		return TRACE_NUMBER_OK;
	}
	if (separator != ';' && is_one_group(field, ','))
		return TRACE_NUMBER_AMBIGUOUS;
	return parse(field, separator, number);
}

static bool has_hex_prefix(const struct trace_field *field)
{
	return field->length > 2 && !strncasecmp(field->text, "0x", 2);
}

enum trace_number_fault trace_parse_whole(const struct trace_field *field, char separator,
					  u64 *value)
{
	struct trace_decimal number;
	enum trace_number_fault fault;

	if (has_hex_prefix(field))
		return trace_parse_hex(field, value);
	if (is_one_group(field, '.') || (separator == ';' && is_one_group(field, ',')))
		return TRACE_NUMBER_AMBIGUOUS;
	fault = parse(field, separator, &number);
	if (fault)
		return fault;
	*value = number.whole;
	return number.billionths ? TRACE_NUMBER_FRACTION : TRACE_NUMBER_OK;
}

enum trace_number_fault trace_parse_hex(const struct trace_field *field, u64 *value)
{
	u64 sum = 0;

	for (u32 i = has_hex_prefix(field) ? 2 : 0; i < field->length; i++) {
		char c = field->text[i];
		int letter = (c | ' ') - 'a';

		if (!trace_is_digit(c) && (letter < 0 || letter > 5))
			return TRACE_NUMBER_INVALID;
		if (sum >> 60)
			return TRACE_NUMBER_TOO_LARGE;
		sum = sum << 4 | (trace_is_digit(c) ? c - '0' : letter + 10);
	}
	*value = sum;
	return field->length ? TRACE_NUMBER_OK : TRACE_NUMBER_INVALID;
}

const char *trace_number_fault_text(enum trace_number_fault fault)
{
	static const char *const texts[] = {
		[TRACE_NUMBER_INVALID] = "is not a number",
		[TRACE_NUMBER_NEGATIVE] = "is negative",
		[TRACE_NUMBER_FRACTION] = "is not a whole number",
		[TRACE_NUMBER_AMBIGUOUS] =
			"may have a decimal mark or a thousands separator; save it without either",
		[TRACE_NUMBER_TOO_LARGE] = "does not fit in 64 bits",
		[TRACE_NUMBER_ROUNDED] =
			"has lost digits, as when a spreadsheet rounds it; use the original file",
	};

	return texts[fault];
}
