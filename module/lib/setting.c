// SPDX-License-Identifier: GPL-2.0-only
#include "setting.h"

int cflru_refuse(struct cflru_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	return -EINVAL;
}

int cflru_parse_u64(const char *key, const char *value, u64 low, u64 high, u64 *result,
		    struct cflru_error *error)
{
	u64 number;

	if (kstrtou64(value, 10, &number) || number < low || number > high)
		return cflru_refuse(error,
				    "Invalid %s '%.40s': expected a number from %llu to %llu", key,
				    value, low, high);
	*result = number;
	return 0;
}

int cflru_parse_u32(const char *key, const char *value, u32 low, u32 high, u32 *result,
		    struct cflru_error *error)
{
	u64 number = 0;
	int r = cflru_parse_u64(key, value, low, high, &number, error);

	if (!r)
		*result = number;
	return r;
}

int cflru_parse_choice(const char *key, const char *value, const char *const *names,
		       unsigned int count, struct cflru_error *error)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		if (!strcmp(value, names[i]))
			return (int)i;

	cflru_refuse(error, "Unknown %s '%.40s': expected one of", key, value);
	for (i = 0; i < count; i++) {
		size_t used = strlen(error->text);

		snprintf(error->text + used, sizeof(error->text) - used, " %s", names[i]);
	}
	return -EINVAL;
}
