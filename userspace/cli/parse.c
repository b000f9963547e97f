// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "parse.h"

#define BILLION 1000000000U
#define CACHE_SIZE_FORMS "blocks (4096), bytes (64M, at least 4K) or a share (10%, at most 100%)"

/* Kept in integers, so that 0.1% of 1000 is exactly 1. */
struct decimal {
	u64 whole;
	u32 billionths;
	const char *suffix;
};

static bool read_decimal(const char *text, struct decimal *number)
{
	bool digits = false;
	u32 weight = BILLION;

	*number = (struct decimal){};
	for (; isdigit((unsigned char)*text); text++, digits = true)
		if (check_mul_overflow(number->whole, 10, &number->whole) ||
		    check_add_overflow(number->whole, *text - '0', &number->whole))
			return false;
	if (*text == '.')
		for (text++; isdigit((unsigned char)*text); text++, digits = true) {
			weight /= 10;
			number->billionths += weight * (*text - '0');
		}
	number->suffix = text;
	return digits;
}

static u64 billionths_of(u64 whole, u32 billionths)
{
	return whole / BILLION * billionths + whole % BILLION * billionths / BILLION;
}

/* Returns 0 for a suffix that is none. */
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

static bool to_bytes(const struct decimal *number, u64 *bytes)
{
	u64 unit = byte_unit(number->suffix);

	if (!unit || (unit == 1 && number->billionths))
		return false;
	if (check_mul_overflow(number->whole, unit, bytes))
		return false;
	*bytes += billionths_of(unit, number->billionths);
	return true;
}

int parse_bytes(const char *key, const char *text, u64 *bytes, struct cflru_error *error)
{
	struct decimal number;

	if (read_decimal(text, &number) && to_bytes(&number, bytes))
		return 0;
	return cflru_refuse(error, "Invalid %s '%.40s': expected a size such as 512K, 64M or 2G",
			    key, text);
}

int parse_seconds(const char *key, const char *text, double *seconds, struct cflru_error *error)
{
	static const struct {
		const char *suffix;
		double seconds;
	} units[] = { { "", 1 },   { "ms", 0.001 }, { "s", 1 },
		      { "m", 60 }, { "h", 3600 },   { "d", 86400 } };
	struct decimal number;
	bool valid = read_decimal(text, &number);
	size_t i;

	for (i = 0; valid && i < ARRAY_SIZE(units); i++) {
		if (strcmp(number.suffix, units[i].suffix) != 0)
			continue;
		*seconds = ((double)number.whole + number.billionths / 1e9) * units[i].seconds;
		return 0;
	}
	return cflru_refuse(error, "Invalid %s '%.40s': expected a time such as 0.5, 90s, 5m or 1h",
			    key, text);
}

static bool to_cache_size(const struct decimal *number, struct cache_size *size)
{
	u64 bytes;

	if (!strcmp(number->suffix, "%")) {
		if (number->whole > 100)
			return false;
		size->ppb = (number->whole * BILLION + number->billionths) / 100;
		return size->ppb && size->ppb <= BILLION;
	}
	if (!to_bytes(number, &bytes))
		return false;
	size->blocks = *number->suffix ? bytes >> CFLRU_BLOCK_SHIFT : number->whole;
	return size->blocks;
}

int parse_cache_size(const char *key, const char *text, struct cache_size *size,
		     struct cflru_error *error)
{
	struct decimal number;

	*size = (struct cache_size){};
	if (read_decimal(text, &number) && to_cache_size(&number, size))
		return 0;
	return cflru_refuse(error, "Invalid %s '%.40s': expected %s", key, text, CACHE_SIZE_FORMS);
}

u64 cache_size_blocks(const struct cache_size *size, u64 whole)
{
	return size->blocks ?: max(billionths_of(whole, size->ppb), 1ULL);
}
