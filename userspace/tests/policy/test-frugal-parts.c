// SPDX-License-Identifier: GPL-2.0-only
/* frugal's arithmetic, history and clock, up to the values that years of uptime bring. */
#include "lib/random.h"
#include "policy/frugal/model.h"
#include "tests/support/unit.h"

#define PERIOD 64
#define MEMORY BIT(30)

static double around(const u32 *counts, u32 bin)
{
	return (double)counts[bin ? bin - 1 : 0] + counts[bin] +
	       counts[min(bin + 1, FRUGAL_BINS - 1)];
}

/* The definition: try every age until which a block could be kept. */
static double naive_worth(const struct frugal_curve *curve, u32 bin)
{
	double waiting = 1, ticks = 0, saved = 0, best = 0;

	for (; bin < FRUGAL_BINS; bin++) {
		double width = frugal_bin_width(bin);
		double paid = around(curve->savings, bin) + 2;
		double ended = paid + around(curve->lapses, bin);
		double outlasted =
			(around(curve->sightings, bin) * PERIOD + ((u32)(ended * width) >> 4)) /
				width +
			8;

		saved += waiting * paid / (ended + outlasted);
		waiting *= outlasted / (ended + outlasted);
		ticks += waiting * width;
		best = max(best, saved / ticks);
	}
	return best * FRUGAL_WORTH_ONE;
}

static void worth_is_the_best_ratio_of_saving_to_stay(void **state __always_unused)
{
	u64 random = 0;
	u32 round, bin;

	for (round = 0; round < 500; round++) {
		struct frugal_curve curve;

		for (bin = 0; bin < FRUGAL_BINS; bin++) {
			curve.savings[bin] = cflru_random_below(&random, 2 << (round + bin) % 9);
			curve.lapses[bin] = cflru_random_below(&random, 1 << round % 8);
			curve.sightings[bin] = cflru_random_below(&random,
								  4 * frugal_bin_width(bin));
		}
		cflru_frugal_learn(&curve, PERIOD, MEMORY);
		for (bin = 0; bin < FRUGAL_BINS; bin++) {
			double expected = naive_worth(&curve, bin);

			assert_in_range(curve.worth[bin], expected * 0.99, expected * 1.01);
		}
	}
}

static void an_unknown_class_ranks_by_age(void **state __always_unused)
{
	struct frugal_curve curve = {};
	u32 bin;

	cflru_frugal_learn(&curve, PERIOD, MEMORY);
	for (bin = 1; bin < FRUGAL_BINS; bin++)
		assert_in_range(curve.worth[bin], 1, curve.worth[bin - 1]);
}

static void counts_saturate_and_then_fade(void **state __always_unused)
{
	struct frugal_curve curve = {};
	u32 bin;

	memset(curve.savings, 0xff, sizeof(curve.savings));
	frugal_count_end(&curve, 0, true);
	assert_int_equal(curve.savings[0], U32_MAX);

	curve.sightings[5] = MEMORY + 2;
	curve.lapses[9] = 6;
	cflru_frugal_learn(&curve, PERIOD, MEMORY);
	assert_in_range(curve.worth[0], 15 * FRUGAL_WORTH_ONE, 17 * FRUGAL_WORTH_ONE);
	for (bin = 0; bin < FRUGAL_BINS; bin++)
		assert_true(curve.worth[bin] > 0);
	assert_int_equal(curve.savings[0], U32_MAX / 2);
	assert_int_equal(curve.lapses[9], 3);
	assert_int_equal(curve.sightings[5], MEMORY / 2 + 1);
}

static void history_drops_the_oldest_for_its_uses(void **state __always_unused)
{
	struct frugal_history history;
	struct cflru_arena arena = {};
	u32 block;

	/* Block 0 is the oldest but much used, and the clock's low bits wrap meanwhile. */
	assert_int_equal(cflru_frugal_history_init(&history, &arena, 1), 0);
	for (block = 0; block <= FRUGAL_WAYS; block++) {
		struct frugal_record record = { .used = 65532 + block, .uses = block ? 1 : 9 };

		cflru_frugal_remember(&history, block, &record, 65532 + block);
	}
	assert_int_equal(cflru_frugal_recall(&history, 0).uses, 9);
	assert_int_equal(cflru_frugal_recall(&history, 0).uses, 0);
	for (block = 1; block <= FRUGAL_WAYS; block++)
		assert_int_equal(cflru_frugal_recall(&history, block).uses, block != 1);
	cflru_arena_free(&arena);
}

static void an_old_block_stays_old_while_the_clock_wraps(void **state __always_unused)
{
	struct frugal_record record = {};
	struct frugal_model model = {};
	struct cflru_arena arena = {};
	u32 misses;

	assert_int_equal(cflru_frugal_model_init(&model, &arena, 1), 0);
	model.now = U32_MAX - 70000;
	cflru_frugal_observe(&model, &record, 0, true, false);
	for (misses = 0; misses < 140000; misses++) {
		cflru_frugal_census(&model, &record, 1);
		assert_int_equal(frugal_age(model.now, record.used), min(misses, FRUGAL_MAX_AGE));
		assert_int_equal(record.written, record.used);
		cflru_frugal_advance(&model);
	}
	cflru_arena_free(&arena);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(worth_is_the_best_ratio_of_saving_to_stay),
		cmocka_unit_test(an_unknown_class_ranks_by_age),
		cmocka_unit_test(counts_saturate_and_then_fade),
		cmocka_unit_test(history_drops_the_oldest_for_its_uses),
		cmocka_unit_test(an_old_block_stays_old_while_the_clock_wraps),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
