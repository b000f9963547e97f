/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the values of KEY VALUE pairs, with errors that name the word. */
#ifndef CFLRU_SETTING_H
#define CFLRU_SETTING_H

#include "portable.h"

/* Why a word was refused, as a phrase for a person to read. */
struct cflru_error {
	char text[256];
};

/* Fills in @error and returns -EINVAL. */
__printf(2, 3) int cflru_refuse(struct cflru_error *error, const char *format, ...);

/* Read a decimal number in @low..@high. @result is left alone on failure. */
int cflru_parse_u64(const char *key, const char *value, u64 low, u64 high, u64 *result,
		    struct cflru_error *error);
int cflru_parse_u32(const char *key, const char *value, u32 low, u32 high, u32 *result,
		    struct cflru_error *error);

/* Returns the place of @value among @count @names, or -EINVAL with the choices listed. */
int cflru_parse_choice(const char *key, const char *value, const char *const *names,
		       unsigned int count, struct cflru_error *error);

#endif
