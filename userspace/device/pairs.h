/* SPDX-License-Identifier: GPL-2.0-only */
/* KEY VALUE pairs in order, as in status lines, debugfs files and the end of a table line. */
#ifndef CFLRU_DEVICE_PAIRS_H
#define CFLRU_DEVICE_PAIRS_H

#include "lib/portable.h"

struct pair {
	char *key;
	char *value;
};

/* A zeroed list is an empty one. */
struct pairs {
	struct pair *list;
	size_t count;
};

/* Copies both. A key that is there already keeps its place. */
void pairs_set(struct pairs *pairs, const char *key, const char *value);

/* Adds the words of @text. Returns false if the last key has no value. */
bool pairs_parse(struct pairs *pairs, const char *text);

/* NULL if there is no such key. */
const char *pairs_get(const struct pairs *pairs, const char *key);

bool pairs_has(const struct pairs *pairs, const char *key, const char *value);

/* Does nothing if there is no such key. */
void pairs_remove(struct pairs *pairs, const char *key);

/* 0 if there is no such key, or its value is no number. */
u64 pairs_number(const struct pairs *pairs, const char *key);

/* " KEY VALUE" for each, with @between for the second space. To be freed. */
char *pairs_format(const struct pairs *pairs, char between);

void pairs_free(struct pairs *pairs);

#endif
