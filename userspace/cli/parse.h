/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Values typed by a person. Each function returns 0, or -EINVAL with @error
 * naming @key and the value. Plain numbers and choices are in setting.h.
 */
#ifndef CFLRU_CLI_PARSE_H
#define CFLRU_CLI_PARSE_H

#include "lib/setting.h"

/* "4096", "64M", "1.5GiB": the suffixes K, M, G and T are powers of 1024. */
int parse_bytes(const char *key, const char *text, u64 *bytes, struct cflru_error *error);

/* "2", "0.5", "250ms", "90s", "5m", "1h", "2d". */
int parse_seconds(const char *key, const char *text, double *seconds, struct cflru_error *error);

/* One of the two is not 0. */
struct cache_size {
	u64 blocks;
	u32 ppb; /* a share, in parts per billion */
};

/* A bare number is in blocks, a suffix means bytes, and "0.1%" is a share. */
int parse_cache_size(const char *key, const char *text, struct cache_size *size,
		     struct cflru_error *error);

/* In blocks, a share being one of @whole blocks: rounded down, and at least 1. */
u64 cache_size_blocks(const struct cache_size *size, u64 whole);

/* Takes one setting for @target. Returns 0, or a negative errno with @error filled in. */
typedef int setting_fn(void *target, const char *key, const char *value, struct cflru_error *error);

/* These two also return what @set does. This one takes "KEY=VALUE". */
int parse_setting(const char *word, setting_fn *set, void *target, struct cflru_error *error);

/* Takes "NAME[:KEY=VALUE]...", and passes NAME first, as the value of @name_key. */
int parse_named_settings(const char *name_key, const char *text, setting_fn *set, void *target,
			 struct cflru_error *error);

#endif
