// SPDX-License-Identifier: GPL-2.0-only
#include "keys.h"
#include "units.h"

const char *const cflru_switch_names[2] = { "off", "on" };

static const struct {
	bool (*convert)(const struct cflru_decimal *number, u64 *amount);
	u32 step; /* the amount that a bare 1 stands for */
	const char *hint;
} units[] = {
	[CFLRU_UNIT_NONE] = { NULL, 1, "" },
	[CFLRU_UNIT_BYTES] = { cflru_decimal_bytes, 1, " bytes, or a size such as 16K" },
	[CFLRU_UNIT_SECTORS] = { cflru_decimal_bytes, 512, " sectors, or a size such as 4M" },
	[CFLRU_UNIT_BLOCKS] = { cflru_decimal_bytes, CFLRU_BLOCK_SIZE,
				" blocks of 4K, or a size such as 4M" },
	[CFLRU_UNIT_NANOSECONDS] = { cflru_decimal_nanoseconds, 1,
				     " nanoseconds, or a time such as 75us" },
	[CFLRU_UNIT_SECONDS] = { cflru_decimal_nanoseconds, CFLRU_BILLION,
				 " whole seconds, or a time such as 5m" },
};

/* No rounding to the key's unit: 500ms would become 0, which often means "off". */
static bool read_amount(enum cflru_unit unit, const char *text, u64 *value)
{
	struct cflru_decimal number;
	u32 rest;

	if (!kstrtou64(text, 10, value))
		return true;
	if (!units[unit].convert || !cflru_decimal_read(text, &number) || !*number.suffix ||
	    !units[unit].convert(&number, value))
		return false;
	*value = div_u64_rem(*value, units[unit].step, &rest);
	return !rest;
}

int cflru_key_parse(const struct cflru_key *key, const char *text, u64 *value,
		    struct cflru_error *error)
{
	if (key->names) {
		int r = cflru_parse_choice(key->name, text, key->names, key->high + 1, error);

		*value = r;
		return min(r, 0);
	}
	if (key->or_auto && !strcmp(text, "auto")) {
		*value = CFLRU_AUTO;
		return 0;
	}
	if (!read_amount(key->unit, text, value) || *value < key->low || *value > key->high)
		return cflru_refuse(error,
				    "Invalid %s '%.40s': expected a number from %llu to %llu%s%s",
				    key->name, text, key->low, key->high, units[key->unit].hint,
				    key->or_auto ? ", or auto" : "");
	if (key->power_of_2 && !is_power_of_2(*value))
		return cflru_refuse(error, "Invalid %s '%.40s': expected a power of two", key->name,
				    text);
	return 0;
}

u64 cflru_key_get(const struct cflru_key *key, const void *settings)
{
	const void *field = settings + key->offset;

	return key->size == sizeof(u64) ? *(const u64 *)field : *(const u32 *)field;
}

void cflru_key_put(const struct cflru_key *key, void *settings, u64 value)
{
	void *field = settings + key->offset;

	if (key->size == sizeof(u64))
		*(u64 *)field = value;
	else
		*(u32 *)field = value;
}

static int set_key(const struct cflru_key *key, void *settings, const char *text,
		   struct cflru_error *error)
{
	u64 value = 0;

	if (key->parse)
		return key->parse(text, settings + key->offset, error);
	if (cflru_key_parse(key, text, &value, error))
		return -EINVAL;
	cflru_key_put(key, settings, value);
	return 0;
}

int cflru_keys_set(const struct cflru_key *keys, void *settings, const char *name, const char *text,
		   struct cflru_error *error)
{
	int row;

	for (row = 0; keys[row].name; row++)
		if (!strcmp(name, keys[row].name))
			return set_key(&keys[row], settings, text, error) ?: row;
	cflru_refuse(error, "Unknown key '%.40s'", name);
	return -ENOENT;
}

static const char *show_key(const struct cflru_key *key, const void *settings,
			    char text[CFLRU_VALUE_TEXT])
{
	u64 value;

	if (key->show)
		return key->show(settings + key->offset);
	value = cflru_key_get(key, settings);
	if (key->names)
		return key->names[value];
	if (key->or_auto && value == CFLRU_AUTO)
		return "auto";
	snprintf(text, CFLRU_VALUE_TEXT, "%llu", value);
	return text;
}

void cflru_keys_format(const struct cflru_key *keys, const void *settings, u32 rows, char *text,
		       size_t size)
{
	char value[CFLRU_VALUE_TEXT];
	unsigned int row, words = 0;
	size_t used;

	for (row = 0; keys[row].name; row++) {
		if (keys[row].low && !cflru_key_get(&keys[row], settings))
			rows &= ~BIT(row);
		words += rows & BIT(row) ? 2 : 0;
	}
	used = snprintf(text, size, "%u", words);
	for (row = 0; keys[row].name && used < size; row++)
		if (rows & BIT(row))
			used += snprintf(text + used, size - used, " %s %s", keys[row].name,
					 show_key(&keys[row], settings, value));
}
