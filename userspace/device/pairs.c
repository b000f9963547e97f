// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "pairs.h"

static struct pair *find(const struct pairs *pairs, const char *key)
{
	size_t i;

	for (i = 0; i < pairs->count; i++)
		if (!strcmp(pairs->list[i].key, key))
			return &pairs->list[i];
	return NULL;
}

void pairs_set(struct pairs *pairs, const char *key, const char *value)
{
	struct pair *pair = find(pairs, key);

	if (pair) {
		free(pair->value);
	} else {
		pairs->list = need(reallocarray(pairs->list, pairs->count + 1, sizeof(*pair)));
		pair = &pairs->list[pairs->count++];
		pair->key = need(strdup(key));
	}
	pair->value = need(strdup(value));
}

bool pairs_parse(struct pairs *pairs, const char *text)
{
	char *copy = need(strdup(text)), *rest, *key, *value;

	key = strtok_r(copy, "\n ", &rest);
	while (key && (value = strtok_r(NULL, "\n ", &rest))) {
		pairs_set(pairs, key, value);
		key = strtok_r(NULL, "\n ", &rest);
	}
	free(copy);
	return !key;
}

const char *pairs_get(const struct pairs *pairs, const char *key)
{
	const struct pair *pair = find(pairs, key);

	return pair ? pair->value : NULL;
}

bool pairs_has(const struct pairs *pairs, const char *key, const char *value)
{
	const struct pair *pair = find(pairs, key);

	return pair && !strcmp(pair->value, value);
}

void pairs_remove(struct pairs *pairs, const char *key)
{
	struct pair *pair = find(pairs, key);

	if (!pair)
		return;
	free(pair->key);
	free(pair->value);
	memmove(pair, pair + 1, (pairs->list + --pairs->count - pair) * sizeof(*pair));
}

u64 pairs_number(const struct pairs *pairs, const char *key)
{
	u64 number;

	return kstrtou64(pairs_get(pairs, key) ?: "", 10, &number) ? 0 : number;
}

char *pairs_format(const struct pairs *pairs, char between)
{
	char *text;
	size_t i, size;
	FILE *stream = need(open_memstream(&text, &size));

	for (i = 0; i < pairs->count; i++)
		fprintf(stream, " %s%c%s", pairs->list[i].key, between, pairs->list[i].value);
	return need(fclose(stream) ? NULL : text);
}

void pairs_free(struct pairs *pairs)
{
	size_t i;

	for (i = 0; i < pairs->count; i++) {
		free(pairs->list[i].key);
		free(pairs->list[i].value);
	}
	free(pairs->list);
	*pairs = (struct pairs){};
}
