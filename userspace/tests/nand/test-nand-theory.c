// SPDX-License-Identifier: GPL-2.0-only
/* The flash model's write amplification against what theory expects. */
#include "nand-support.h"
#include "sim/footprint.h"

#define SIZE (300 * 256UL)

/* Desnoyers' model of greedy collection, for 256 pages a block. */
static const struct {
	unsigned int spare;
	double amplification;
} theory[] = { { 7, 7.6 }, { 20, 3.15 }, { 50, 1.71 } };

static void assert_near(double value, double expected, double tolerance)
{
	if (value < expected * (1 - tolerance) || value > expected * (1 + tolerance))
		fail_msg("%.3f is not within %.0f%% of %.3f", value, tolerance * 100, expected);
}

/* Destroys @nand. */
static double measure(struct cflru_nand *nand, u64 warm_up, u64 writes)
{
	double amplification;

	nand_write_uniform(nand, SIZE, warm_up);
	cflru_nand_reset_counters(nand);
	nand_write_uniform(nand, SIZE, writes);
	amplification = nand_amplification(nand);
	cflru_nand_destroy(nand);
	return amplification;
}

static void greedy_matches_theory(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(theory); i++)
		assert_near(measure(nand_make(SIZE, "spare %u", theory[i].spare), 6 * SIZE, SIZE),
			    theory[i].amplification, 0.05);
}

static void aged_is_steady_from_the_first_write(void **state __always_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(theory); i++)
		assert_near(measure(nand_make(SIZE, "spare %u start aged", theory[i].spare), 0,
				    SIZE / 10),
			    theory[i].amplification, 0.05);
}

static void dies_and_large_pages_keep_to_theory(void **state __always_unused)
{
	assert_near(measure(nand_make(SIZE, "spare 20 dies 3 start aged"), SIZE, SIZE), 3.15, 0.05);
	/* Each 4 KiB write programs a page of four times the size. */
	assert_near(measure(nand_make(SIZE, "spare 20 page_size 16384 start aged"), SIZE, SIZE),
		    4 * 3.15, 0.05);
}

/* With FIFO, a victim's valid share v solves v = exp(-1.25 (1 - v)), whatever the block size. */
static void fifo_matches_theory_and_greedy_beats_it(void **state __always_unused)
{
	const char *device = "spare 25 pages_per_block 16 start aged";

	assert_near(measure(nand_make(SIZE, "%s gc fifo", device), 2 * SIZE, SIZE), 2.693, 0.02);
	assert_true(measure(nand_make(SIZE, "%s gc greedy", device), 2 * SIZE, SIZE) < 2.55);
}

static double skewed(const char *gc)
{
	struct cflru_nand *nand = nand_make(SIZE, "spare 20 pages_per_block 64 start full gc %s",
					    gc);
	double amplification;

	for (u32 i = 0; i < SIZE / 2; i++) {
		if (i == SIZE / 4)
			cflru_nand_reset_counters(nand);
		nand_write_uniform(nand, SIZE / 50, 19);
		nand_write_uniform(nand, SIZE, 1);
	}
	amplification = nand_amplification(nand);
	cflru_nand_destroy(nand);
	return amplification;
}

static void cost_benefit_is_best_and_fifo_worst_under_skew(void **state __always_unused)
{
	double greedy = skewed("greedy");

	assert_true(skewed("cost-benefit") < greedy / 2);
	assert_true(skewed("fifo") > greedy);
}

static void sequential_is_one(void **state __always_unused)
{
	static const char *const devices[] = {
		"profile emmc",	   "profile ssd", "profile sd",	       "profile classic",
		"gc cost-benefit", "gc fifo",	  "page_size 16384",   "profile sd page_size 8192",
		"wear_gap 2",	   "spare 0",	  "profile sd dies 3", "profile sd-a1",
	};
	/* The second is no whole number of erase blocks. */
	static const u64 sizes[] = { 64 * 256UL, 64 * 256 + 100 };

	for (size_t i = 0; i < ARRAY_SIZE(devices) * ARRAY_SIZE(sizes); i++) {
		u64 size = sizes[i % 2];
		struct cflru_nand *nand = nand_make(size, "%s", devices[i / 2]);

		for (int pass = 0; pass < 5; pass++)
			nand_write_range(nand, 0, size);
		assert_int_equal(cflru_nand_counters(nand)->page_programs, 5 * size);
		assert_int_equal(cflru_nand_counters(nand)->page_reads, 0);
		assert_true(cflru_nand_counters(nand)->block_erases > 0);
		cflru_nand_destroy(nand);
	}
}

/* Half of the pages trimmed is as good as a spare area of 114%. */
static void trimming_adds_to_the_spare_area(void **state __always_unused)
{
	struct cflru_nand *nand = nand_make(2 * SIZE, "start aged");

	assert_int_equal(cflru_nand_trim(nand, SIZE, SIZE), 0);
	assert_near(measure(nand, 5 * SIZE, SIZE), 1.205, 0.03);
}

static void footprint_packs_far_apart_addresses(void **state __always_unused)
{
	struct cflru_nand_config config;
	struct footprint footprint;
	u64 packed;

	cflru_nand_config_init(&config);
	footprint_init(&footprint, &config);
	assert_false(footprint_find(&footprint, 0, &packed));
	for (u64 i = 0; i < 2000; i++)
		footprint_add(&footprint, (i % 1000) << 54 | i / 1000);
	assert_int_equal(footprint_size(&footprint), 1000 * 256);
	for (u64 i = 0; i < 1000; i++) {
		assert_true(footprint_find(&footprint, i << 54 | 255, &packed));
		assert_int_equal(packed, i * 256 + 255);
	}
	assert_false(footprint_find(&footprint, 256, &packed));
	footprint_free(&footprint);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(greedy_matches_theory),
		cmocka_unit_test(aged_is_steady_from_the_first_write),
		cmocka_unit_test(dies_and_large_pages_keep_to_theory),
		cmocka_unit_test(fifo_matches_theory_and_greedy_beats_it),
		cmocka_unit_test(cost_benefit_is_best_and_fifo_worst_under_skew),
		cmocka_unit_test(sequential_is_one),
		cmocka_unit_test(trimming_adds_to_the_spare_area),
		cmocka_unit_test(footprint_packs_far_apart_addresses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
