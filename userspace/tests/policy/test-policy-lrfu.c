// SPDX-License-Identifier: GPL-2.0-only
/*
 * lrfu against a naive model in floating point. The policy rounds, so the two cannot
 * agree on near ties. Instead, each victim must be the lowest to within that rounding.
 */
#include <math.h>

#include "tests/support/rig.h"
#include "tests/support/unit.h"

#define STEPS 20000

/* The policy's values have 16 binary places, and its ranks are right to two references. */
#define VALUE_ERROR 0.0001
#define RANK_ERROR 2

static struct rig *open_lrfu(u32 capacity, u32 lambda)
{
	struct cflru_params params = rig_params("lrfu", capacity);

	params.lambda = lambda;
	return rig_open(params, 3);
}

static void check_victims(u32 capacity, u32 lambda, double half_life)
{
	double decay = exp2(-1 / half_life), slack = exp2(RANK_ERROR / half_life) + VALUE_ERROR;
	struct rig_stream stream = { .random = capacity, .capacity = capacity };
	struct rig *rig = open_lrfu(capacity, lambda);
	double values[RIG_BLOCKS] = {};
	u32 residents[RIG_SLOTS], count = 0, evictions = 0;

	for (u32 i = 0; i < STEPS; i++) {
		struct rig_step step = rig_next(&stream);
		u32 gone = rig_apply(rig, step), kept = 0;
		bool reference = step.action <= RIG_WRITE, hit = false;

		for (u32 r = 0; r < count; r++) {
			u32 block = residents[r];

			if (gone != CFLRU_NONE && values[gone] > values[block] * slack)
				fail_msg("capacity %u, step %u: %g left and %g stayed", capacity, i,
					 values[gone], values[block]);
			hit |= block == step.block;
			if (block != gone && (block != step.block || step.action != RIG_DISCARD))
				residents[kept++] = block;
		}
		count = kept;
		evictions += gone != CFLRU_NONE;
		if (!reference)
			continue;
		if (!hit) {
			residents[count++] = step.block;
			values[step.block] = 0;
		}
		values[step.block] += 1;
		for (u32 r = 0; r < count; r++)
			values[residents[r]] *= decay;
	}
	assert_true(evictions > 100);
	rig_close(rig);
}

static void the_victim_is_worth_the_least(void **state __always_unused)
{
	static const u32 capacities[] = { 1, 2, 7, 64, 150 };

	for (size_t i = 0; i < ARRAY_SIZE(capacities); i++) {
		check_victims(capacities[i], CFLRU_AUTO, capacities[i]);
		check_victims(capacities[i], 50000, 20);
		check_victims(capacities[i], 1000, 1000);
		check_victims(capacities[i], 1, 1e6);
		check_victims(capacities[i], 0, U32_MAX);
	}
}

static void a_lambda_of_one_is_lru(void **state __always_unused)
{
	struct rig *lrfu = open_lrfu(21, CFLRU_LAMBDA_ONE),
		   *lru = rig_open(rig_params("lru", 21), 3);
	struct rig_stream stream = { .capacity = 21 };

	for (u32 i = 0; i < STEPS; i++) {
		struct rig_step step = rig_next(&stream);

		assert_int_equal(rig_apply(lrfu, step), rig_apply(lru, step));
	}
	rig_close(lrfu);
	rig_close(lru);
}

static void a_value_saturates(void **state __always_unused)
{
	for (u32 reads = U16_MAX; reads < U16_MAX + 4; reads++) {
		struct rig *rig = open_lrfu(2, 0);

		for (u32 i = 0; i < reads; i++)
			rig_read(rig, 0);
		for (u32 i = 0; i < 10; i++)
			rig_read(rig, 1);
		assert_int_equal(rig_read(rig, 2), 1);
		rig_close(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_victim_is_worth_the_least),
		cmocka_unit_test(a_lambda_of_one_is_lru),
		cmocka_unit_test(a_value_saturates),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
