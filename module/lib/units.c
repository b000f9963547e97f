// SPDX-License-Identifier: GPL-2.0-only
#include "units.h"

#define SECOND ((u64)CFLRU_BILLION)

bool cflru_decimal_read(const char *text, struct cflru_decimal *number)
{
	u32 weight = CFLRU_BILLION;
	bool digits = false;

	*number = (struct cflru_decimal){};
	for (; isdigit((unsigned char)*text); text++, digits = true)
		if (check_mul_overflow(number->whole, 10ULL, &number->whole) ||
		    check_add_overflow(number->whole, (u64)(*text - '0'), &number->whole))
			return false;
	if (*text == '.')
		for (text++; isdigit((unsigned char)*text); text++, digits = true) {
			weight /= 10;
			number->billionths += weight * (*text - '0');
		}
	number->suffix = text;
	return digits;
}

u64 cflru_billionths_of(u64 whole, u32 billionths)
{
	u32 rest;
	u64 billions = div_u64_rem(whole, CFLRU_BILLION, &rest);

	return billions * billionths + div_u64((u64)rest * billionths, CFLRU_BILLION);
}

/* A @unit of 0 stands for a suffix that is unknown. */
static bool multiply(const struct cflru_decimal *number, u64 unit, u64 *result)
{
	if (!unit || (unit == 1 && number->billionths))
		return false;
	return !check_mul_overflow(number->whole, unit, result) &&
	       !check_add_overflow(*result, cflru_billionths_of(unit, number->billionths), result);
}

static u64 byte_unit(const char *suffix)
{
	static const char letters[] = "KMGT";
	const char *letter;

	if (!*suffix || !strcasecmp(suffix, "B"))
		return 1;
	letter = strchr(letters, toupper((unsigned char)*suffix++));
	if (!letter || (*suffix && strcasecmp(suffix, "B") != 0 && strcasecmp(suffix, "iB") != 0))
		return 0;
	return BIT_ULL(10 * (letter - letters + 1));
}

bool cflru_decimal_bytes(const struct cflru_decimal *number, u64 *bytes)
{
	return multiply(number, byte_unit(number->suffix), bytes);
}

bool cflru_decimal_nanoseconds(const struct cflru_decimal *number, u64 *nanoseconds)
{
	static const struct {
		const char *suffix;
		u64 nanoseconds;
	} units[] = {
		{ "ns", 1 },
		{ "us", 1000 },
		{ "ms", 1000000 },
		{ "s", SECOND },
		{ "m", 60 * SECOND },
		{ "min", 60 * SECOND },
		{ "h", 3600 * SECOND },
		{ "d", 86400 * SECOND },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(units); i++)
		if (!strcmp(number->suffix, units[i].suffix))
			return multiply(number, units[i].nanoseconds, nanoseconds);
	return false;
}
