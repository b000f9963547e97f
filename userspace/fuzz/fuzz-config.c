// SPDX-License-Identifier: GPL-2.0-only
/*
 * The keys of tables and messages. A pair is either refused, by name and with
 * nothing changed, or gives a table line that reads back and a cache that works.
 */
#include <assert.h>

#include "directory/config.h"
#include "directory/directory.h"

#define CAPACITY 5

/* Errors quote no more than this of a word. */
#define NAMED_LENGTH 40

static void init_config(struct cflru_config *config)
{
	cflru_config_init(config);
	config->params.capacity = CAPACITY;
}

static bool names(const struct cflru_error *error, const char *word)
{
	char quoted[NAMED_LENGTH + sizeof("''")];

	snprintf(quoted, sizeof(quoted), "'%.*s'", NAMED_LENGTH, word);
	return strstr(error->text, quoted);
}

/* Returns the number of words that it accepted. */
static unsigned int set_pairs(struct cflru_config *config, char *text)
{
	unsigned int accepted = 0;

	while (text) {
		char before[CFLRU_CONFIG_TEXT], after[CFLRU_CONFIG_TEXT];
		const char *key = strsep(&text, " ");
		const char *value = strsep(&text, " ") ?: "";
		struct cflru_error error;
		int r;

		cflru_config_format(config, before);
		r = cflru_config_set(config, key, value, &error);
		if (!r) {
			accepted += 2;
			continue;
		}
		cflru_config_format(config, after);
		assert(!strcmp(before, after));
		assert(names(&error, r == -ENOENT ? key : value));
	}
	return accepted;
}

static void check_table_line(const struct cflru_config *config)
{
	char line[CFLRU_CONFIG_TEXT], again[CFLRU_CONFIG_TEXT], *pairs;
	struct cflru_config copy;
	unsigned long count, accepted;

	cflru_config_format(config, again);
	count = strtoul(again, &pairs, 10);
	init_config(&copy);
	accepted = set_pairs(&copy, pairs + 1);
	assert(accepted == count);

	cflru_config_format(config, line);
	cflru_config_format(&copy, again);
	assert(!strcmp(line, again));
}

static void write_back(struct cflru_dir *dir __always_unused, u32 slot __always_unused)
{
}

/* The input serves once more, as a stream of references. */
static void check_cache_works(const struct cflru_config *config, const u8 *data, size_t size)
{
	struct cflru_dir dir = {};
	int r = cflru_dir_init(&dir, &config->params, 1, write_back);

	assert(!r);
	dir.sequential_cutoff = config->sequential_cutoff;
	for (; size--; data++) {
		u64 block = *data >> 1;
		u32 slot = cflru_dir_find(&dir, block);

		if (slot == CFLRU_NONE)
			slot = cflru_dir_claim(&dir, block);
		assert(slot != CFLRU_NONE);
		slot = cflru_dir_reference(&dir, slot, *data & 1);
		if (slot != CFLRU_NONE)
			cflru_dir_release(&dir, slot);
		assert(dir.resident <= CAPACITY);
	}
	cflru_dir_exit(&dir);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct cflru_config config;

	init_config(&config);
	set_pairs(&config, text);
	free(text);
	check_table_line(&config);
	check_cache_works(&config, data, size);
	return 0;
}
