// SPDX-License-Identifier: GPL-2.0-only
/* The sd-a1 profile's speeds, from its busy time, against those published for an A1 card. */
#include "nand-support.h"

#define CARD_4K_PER_SECOND 787
#define CARD_16K_PER_SECOND 516
#define CARD_MB_PER_SECOND 18

#define BLOCKS_PER_MIB 256

/* Writes as much as the device holds, @length blocks at a time. Returns the writes a second. */
static double write_rate(u32 size, const char *start, u32 length, bool sequential)
{
	struct cflru_nand *nand = nand_make(size, "profile sd-a1 start %s", start);
	u32 writes = size / length;
	u64 random = 0, busy_ns;

	for (u32 i = 0; i < writes; i++) {
		u64 place = sequential ? i : cflru_random_below(&random, writes);

		nand_write_range(nand, place * length, length);
		cflru_nand_flush(nand);
	}
	busy_ns = cflru_nand_counters(nand)->busy_ns;
	cflru_nand_destroy(nand);
	return writes * 1e9 / (double)busy_ns;
}

static void assert_within_twice(double value, double card)
{
	if (value < card / 2 || value > card * 2)
		fail_msg("%.1f is not within a factor of two of %.0f", value, card);
}

static void speeds_are_near_the_cards(void **state __always_unused)
{
	static const char *const starts[] = { "empty", "full", "aged" };
	static const u32 mebibytes[] = { 32, 33, 36, 64, 256, 1024 };

	for (size_t i = 0; i < ARRAY_SIZE(mebibytes) * ARRAY_SIZE(starts); i++) {
		u32 size = mebibytes[i / ARRAY_SIZE(starts)] * BLOCKS_PER_MIB;
		const char *start = starts[i % ARRAY_SIZE(starts)];
		double small = write_rate(size, start, 1, false);
		double large = write_rate(size, start, 4, false);
		double megabytes = write_rate(size, start, BLOCKS_PER_MIB, true) * 1.048576;

		print_message("# %4u MiB %-5s %4.0f and %4.0f writes a second, %4.1f MB/s\n",
			      size / BLOCKS_PER_MIB, start, small, large, megabytes);
		assert_within_twice(small, CARD_4K_PER_SECOND);
		assert_within_twice(large, CARD_16K_PER_SECOND);
		assert_within_twice(megabytes, CARD_MB_PER_SECOND);
	}
}

static void geometry_is_the_cards(void **state __always_unused)
{
	struct cflru_nand_config config;

	cflru_nand_config_init(&config);
	nand_set(&config, "profile sd-a1");
	assert_int_equal(config.ftl, CFLRU_FTL_PAGE);
	assert_int_equal(config.page_size, 16384);
	assert_int_equal(cflru_nand_erase_size(&config), 4 * BLOCKS_PER_MIB);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(speeds_are_near_the_cards),
		cmocka_unit_test(geometry_is_the_cards),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
