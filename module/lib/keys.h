/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Key tables. One row describes a key of a table line or message: its name, its
 * field in a structure of settings, and the values that it takes.
 */
#ifndef CFLRU_KEYS_H
#define CFLRU_KEYS_H

#include "setting.h"

/* What a bare number counts. With a suffix, the same amount may be given in other units. */
enum cflru_unit {
	CFLRU_UNIT_NONE,
	CFLRU_UNIT_BYTES,
	CFLRU_UNIT_SECTORS,
	CFLRU_UNIT_BLOCKS,
	CFLRU_UNIT_NANOSECONDS,
	CFLRU_UNIT_SECONDS,
};

/* The value of a setting that was given as "auto". */
#define CFLRU_AUTO U32_MAX

/* Holds any value as text. */
#define CFLRU_VALUE_TEXT 24

/* A key takes one of @high + 1 @names, or else a number in @low..@high. */
struct cflru_key {
	const char *name;
	size_t offset;
	size_t size; /* of the field: a u32 or a u64 */
	const char *const *names;
	u64 low;
	u64 high;
	enum cflru_unit unit;
	bool or_auto;
	bool power_of_2;

	/* For a field that is no number, these two replace the description above. */
	int (*parse)(const char *text, void *field, struct cflru_error *error);
	const char *(*show)(const void *field);
};

#define CFLRU_KEY_FIELD(type, field) \
	.offset = offsetof(type, field), .size = sizeof(((type *)NULL)->field)
#define CFLRU_KEY_NAMES(array) .names = (array), .high = ARRAY_SIZE(array) - 1

extern const char *const cflru_switch_names[2]; /* off, on */

/* Reads a value of @key, which has no parse(). Returns 0 or -EINVAL. */
int cflru_key_parse(const struct cflru_key *key, const char *text, u64 *value,
		    struct cflru_error *error);

u64 cflru_key_get(const struct cflru_key *key, const void *settings);
void cflru_key_put(const struct cflru_key *key, void *settings, u64 value);

/*
 * Sets the key called @name, of a table that ends with a zeroed row, and returns
 * its row number; or -ENOENT for an unknown key, or -EINVAL for a bad value.
 * A failure fills in @error and changes nothing.
 */
int cflru_keys_set(const struct cflru_key *keys, void *settings, const char *name, const char *text,
		   struct cflru_error *error);

/*
 * Writes "COUNT KEY VALUE ..." for the rows whose bits are set in @rows. A key
 * that is 0, and cannot be set to 0, has no value and is left out.
 */
void cflru_keys_format(const struct cflru_key *keys, const void *settings, u32 rows, char *text,
		       size_t size);

#endif
