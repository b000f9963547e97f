// SPDX-License-Identifier: GPL-2.0-only
#include "error.h"
#include "lib/units.h"
#include "parse.h"

#define CACHE_SIZE_FORMS "blocks (4096), bytes (64M, at least 4K) or a share (10%, at most 100%)"

int parse_bytes(const char *key, const char *text, u64 *bytes, struct cflru_error *error)
{
	struct cflru_decimal number;

	if (cflru_decimal_read(text, &number) && cflru_decimal_bytes(&number, bytes))
		return 0;
	return cflru_refuse(error, "Invalid %s '%.40s': expected a size such as 512K, 64M or 2G",
			    key, text);
}

int parse_seconds(const char *key, const char *text, double *seconds, struct cflru_error *error)
{
	struct cflru_decimal number;
	u64 nanoseconds;

	if (cflru_decimal_read(text, &number)) {
		if (!*number.suffix)
			number.suffix = "s";
		if (cflru_decimal_nanoseconds(&number, &nanoseconds)) {
			*seconds = (double)nanoseconds / CFLRU_BILLION;
			return 0;
		}
	}
	return cflru_refuse(error, "Invalid %s '%.40s': expected a time such as 0.5, 90s, 5m or 1h",
			    key, text);
}

static bool to_cache_size(const struct cflru_decimal *number, struct cache_size *size)
{
	u64 bytes;

	if (!strcmp(number->suffix, "%")) {
		if (number->whole > 100)
			return false;
		size->ppb = (number->whole * CFLRU_BILLION + number->billionths) / 100;
		return size->ppb && size->ppb <= CFLRU_BILLION;
	}
	if (!cflru_decimal_bytes(number, &bytes))
		return false;
	size->blocks = *number->suffix ? bytes >> CFLRU_BLOCK_SHIFT : number->whole;
	return size->blocks;
}

int parse_cache_size(const char *key, const char *text, struct cache_size *size,
		     struct cflru_error *error)
{
	struct cflru_decimal number;

	*size = (struct cache_size){};
	if (cflru_decimal_read(text, &number) && to_cache_size(&number, size))
		return 0;
	return cflru_refuse(error, "Invalid %s '%.40s': expected %s", key, text, CACHE_SIZE_FORMS);
}

u64 cache_size_blocks(const struct cache_size *size, u64 whole)
{
	return size->blocks ?: max(cflru_billionths_of(whole, size->ppb), 1ULL);
}

int parse_setting(const char *word, setting_fn *set, void *target, struct cflru_error *error)
{
	const char *equals = strchr(word, '=');
	char *key;
	int r;

	if (!equals)
		return cflru_refuse(error, "Invalid setting '%.40s': expected KEY=VALUE", word);
	key = need(strndup(word, equals - word));
	r = set(target, key, equals + 1, error);
	free(key);
	return r;
}

int parse_named_settings(const char *name_key, const char *text, setting_fn *set, void *target,
			 struct cflru_error *error)
{
	char *copy = need(strdup(text)), *rest = copy;
	int r = set(target, name_key, strsep(&rest, ":"), error);

	while (!r && rest)
		r = parse_setting(strsep(&rest, ":"), set, target, error);
	free(copy);
	return r;
}
