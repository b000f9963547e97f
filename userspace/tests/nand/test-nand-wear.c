// SPDX-License-Identifier: GPL-2.0-only
/* Wear levelling, the end of life and injected errors. */
#include "nand-support.h"

#define SIZE 1600UL
#define DEVICE "pages_per_block 16 spare 20 start full"

static const char *const ftls[] = { "page", "bast" };

/* Destroys @nand. */
static struct cflru_nand_health final_health(struct cflru_nand *nand)
{
	struct cflru_nand_histogram histogram;
	struct cflru_nand_health health;
	u32 blocks = 0;

	cflru_nand_health(nand, &health);
	assert_int_equal(health.erase_total, cflru_nand_counters(nand)->block_erases);

	cflru_nand_histogram(nand, &histogram);
	assert_int_equal(histogram.first, health.erase_min);
	assert_in_range(health.erase_max - health.erase_min,
			(histogram.nr_bins - 1) * histogram.width,
			histogram.nr_bins * histogram.width - 1);
	assert_true(histogram.bins[0] && histogram.bins[histogram.nr_bins - 1]);
	for (u32 i = 0; i < histogram.nr_bins; i++)
		blocks += histogram.bins[i];
	assert_int_equal(blocks, health.erase_blocks);

	cflru_nand_destroy(nand);
	return health;
}

static u32 spread_under_skew(const char *ftl, u32 gap)
{
	struct cflru_nand *nand = nand_make(SIZE, DEVICE " ftl %s wear_gap %u", ftl, gap);
	struct cflru_nand_health health;

	nand_write_uniform(nand, SIZE / 20, 60 * SIZE);
	assert_int_equal(cflru_nand_counters(nand)->wear_copies > 0, gap > 0);
	health = final_health(nand);
	return health.erase_max - health.erase_min;
}

static void levelling_bounds_the_spread(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(ftls); i++) {
		assert_true(spread_under_skew(ftls[i], 0) > 100);
		assert_true(spread_under_skew(ftls[i], 8) <= 2 * 8);
	}
}

/* Returns the writes that succeeded. */
static u64 write_to_the_end(struct cflru_nand *nand, u32 range)
{
	u64 random = 0;
	int r;

	do
		r = cflru_nand_write(nand, cflru_random_below(&random, range));
	while (!r);
	assert_int_equal(r, -EROFS);
	return cflru_nand_counters(nand)->host_writes;
}

static u64 life(const char *ftl, u32 gap)
{
	struct cflru_nand *nand = nand_make(SIZE, DEVICE " endurance 100 ftl %s wear_gap %u", ftl,
					    gap);
	u64 writes = write_to_the_end(nand, SIZE / 20);
	struct cflru_nand_health health = final_health(nand);

	assert_true(health.read_only);
	assert_int_equal(health.erase_max, 100);
	assert_true(health.retired_blocks > 0);
	if (gap)
		assert_true(health.erase_total > 90ULL * health.erase_blocks);
	return writes;
}

static void levelling_lengthens_life(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(ftls); i++)
		assert_true(life(ftls[i], 8) > 2 * life(ftls[i], 0));
}

/* When every erase retires its erase block, only the pages that start erased can be written. */
static void an_endurance_of_one_allows_no_collection(void **state __always_unused)
{
	static const struct {
		const char *start;
		u64 writes;
	} cases[] = { { "empty", SIZE * 120 / 100 }, { "full", SIZE * 20 / 100 }, { "aged", 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct cflru_nand *nand = nand_make(SIZE, DEVICE " endurance 1 start %s",
						    cases[i].start);

		assert_int_equal(write_to_the_end(nand, SIZE), cases[i].writes);
		assert_int_equal(cflru_nand_read(nand, 0), 0);
		assert_true(final_health(nand).read_only);
	}
}

static void failed_programs_use_up_the_spare_blocks(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(ftls); i++) {
		struct cflru_nand *nand = nand_make(SIZE, DEVICE " program_error_ppm 200 ftl %s",
						    ftls[i]);
		const struct cflru_nand_counters *c = cflru_nand_counters(nand);

		write_to_the_end(nand, SIZE);
		assert_int_equal(c->page_programs,
				 c->host_writes + c->gc_copies + c->program_errors);
		assert_in_range(final_health(nand).retired_blocks, 18, 29);
	}
}

static u64 failed_reads(u32 seed)
{
	struct cflru_nand *nand = nand_make(SIZE, DEVICE " read_error_ppm 100000 seed %u", seed);
	u64 failures = 0, which = 0;

	for (u64 i = 0; i < 10000; i++) {
		if (cflru_nand_read(nand, i % SIZE) == -EIO) {
			failures++;
			which += i;
		}
	}
	assert_in_range(failures, 900, 1100);
	assert_int_equal(cflru_nand_counters(nand)->read_errors, failures);
	cflru_nand_destroy(nand);
	return which;
}

static void reads_fail_by_rate_and_seed(void **state __always_unused)
{
	assert_int_equal(failed_reads(1), failed_reads(1));
	assert_int_not_equal(failed_reads(1), failed_reads(2));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(levelling_bounds_the_spread),
		cmocka_unit_test(levelling_lengthens_life),
		cmocka_unit_test(an_endurance_of_one_allows_no_collection),
		cmocka_unit_test(failed_programs_use_up_the_spare_blocks),
		cmocka_unit_test(reads_fail_by_rate_and_seed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
