// SPDX-License-Identifier: GPL-2.0-only
/*
 * The flash model's keys. The input is "SIZE KEY VALUE ...". Each pair is taken
 * or named in the refusal, and what is taken has to make a device that works.
 */
#include <assert.h>

#include "lib/random.h"
#include "nand/nand.h"

#define MAX_TABLES BIT(14)

static bool may_allocate(u64 bytes)
{
	return bytes <= MAX_TABLES;
}

static void release(struct cflru_nand_host *host __always_unused, void *data __always_unused)
{
}

static void set_pairs(struct cflru_nand_config *config, const char *words)
{
	struct cflru_error error;
	char key[41], value[41];
	int used;

	cflru_nand_config_init(config);
	for (; sscanf(words, "%40s %40s%n", key, value, &used) == 2; words += used)
		if (cflru_nand_config_set(config, key, value, &error))
			assert(strstr(error.text, key));
}

static void check_table_line(const struct cflru_nand_config *config)
{
	char text[CFLRU_NAND_CONFIG_TEXT];
	struct cflru_nand_config again;

	cflru_nand_config_format(config, text);
	set_pairs(&again, strchr(text, ' ') + 1);
	assert(!memcmp(config, &again, sizeof(again)));
}

/* A write or trim may fail only for good, and only on a device that can wear out. */
static void check_worn_out(struct cflru_nand *nand, int r)
{
	const struct cflru_nand_config *config = cflru_nand_config(nand);

	assert(r == -EROFS && (config->endurance || config->program_error_ppm));
	assert(cflru_nand_write(nand, 0) == -EROFS);
}

/* Block 0 is written once, and has to be carried along by all that follows. */
static void exercise(struct cflru_nand *nand, u64 size)
{
	const struct cflru_nand_config *config = cflru_nand_config(nand);
	u64 random = size;
	int r = cflru_nand_write(nand, 0);

	/* Only an aged device has to erase for its first write, and so may be unable to take it. */
	if (r) {
		assert(config->start == CFLRU_START_AGED);
		check_worn_out(nand, r);
		return;
	}
	*cflru_nand_data(nand, 0) = nand;
	while (size > 1 && !r && cflru_nand_counters(nand)->page_programs < 200) {
		u64 block = 1 + cflru_random(&random) % (size - 1);

		assert(!cflru_nand_read(nand, block) || config->read_error_ppm);
		r = cflru_random_below(&random, 16) ? cflru_nand_write(nand, block) :
						      cflru_nand_trim(nand, block, size - block);
	}
	if (r)
		check_worn_out(nand, r);
	assert(*cflru_nand_data(nand, 0) == nand);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct cflru_nand_host host = { may_allocate, release };
	char *text = strndup((const char *)data, size), *words;
	u64 length = strtoull(text, &words, 10);
	struct cflru_nand_config config;
	struct cflru_error error;
	struct cflru_nand *nand;

	set_pairs(&config, words);
	check_table_line(&config);
	if (cflru_nand_create(&config, length, &host, &nand, &error)) {
		assert(strstr(error.text, "length"));
	} else {
		exercise(nand, length);
		cflru_nand_destroy(nand);
	}
	free(text);
	return 0;
}
