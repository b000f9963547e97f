// SPDX-License-Identifier: GPL-2.0-only
#include "nand-support.h"

void nand_set(struct cflru_nand_config *config, const char *words)
{
	struct cflru_error error;
	char key[32], value[32];
	int used;

	for (; sscanf(words, "%31s %31s%n", key, value, &used) == 2; words += used)
		if (cflru_nand_config_set(config, key, value, &error))
			fail_msg("%s", error.text);
}

struct cflru_nand *nand_make_hosted(u64 size, struct cflru_nand_host *host, const char *words)
{
	struct cflru_nand_config config;
	struct cflru_nand *nand = NULL;
	struct cflru_error error;

	cflru_nand_config_init(&config);
	nand_set(&config, words);
	if (cflru_nand_create(&config, size, host, &nand, &error))
		fail_msg("%s", error.text);
	return nand;
}

struct cflru_nand *nand_make(u64 size, const char *format, ...)
{
	char words[CFLRU_NAND_CONFIG_TEXT];
	va_list args;

	va_start(args, format);
	vsnprintf(words, sizeof(words), format, args);
	va_end(args);
	return nand_make_hosted(size, NULL, words);
}

void nand_write_range(struct cflru_nand *nand, u64 first, u64 count)
{
	while (count--)
		assert_int_equal(cflru_nand_write(nand, first++), 0);
}

void nand_write_uniform(struct cflru_nand *nand, u32 size, u64 count)
{
	static u64 random;

	while (count--)
		assert_int_equal(cflru_nand_write(nand, cflru_random_below(&random, size)), 0);
}

double nand_amplification(const struct cflru_nand *nand)
{
	const struct cflru_nand_counters *counters = cflru_nand_counters(nand);

	return (double)counters->page_programs / (double)counters->host_writes;
}
