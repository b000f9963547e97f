// SPDX-License-Identifier: GPL-2.0-only
#include "table.h"

#define DM_MSG_PREFIX "cflru"

int cflru_table_parse_pairs(struct dm_arg_set *args,
			    int (*set)(void *context, const char *key, const char *value,
				       struct cflru_error *error),
			    void *context, struct cflru_error *error)
{
	const char *word = dm_shift_arg(args);
	unsigned int count;

	if (!word)
		return 0;
	if (kstrtouint(word, 10, &count) || count != args->argc)
		return cflru_refuse(error, "Invalid count '%.40s': %u words follow it", word,
				    args->argc);

	while (args->argc) {
		const char *key = dm_shift_arg(args);
		const char *value = dm_shift_arg(args);

		if (!value)
			return cflru_refuse(error, "Key '%.40s' has no value", key);
		if (set(context, key, value, error))
			return -EINVAL;
	}
	return 0;
}

int cflru_table_refuse(struct dm_target *ti, int r, const struct cflru_error *error)
{
	DMERR("%s: %s: %s", dm_table_device_name(ti->table), ti->type->name, error->text);
	ti->error = "Table refused for the reason above";
	return r;
}
