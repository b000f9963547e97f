// SPDX-License-Identifier: GPL-2.0-only
/* Each policy makes the same decisions as its naive model, step by step. */
#include "naive.h"
#include "tests/support/unit.h"

#define STEPS 20000

/* Returns the number of evictions that were compared. */
static u64 compare(const char *settings, u32 capacity, u32 steps)
{
	struct cflru_params params = rig_params(settings, capacity);
	struct rig_stream stream = { .random = capacity, .capacity = capacity };
	struct naive *model = naive_create(params);
	struct rig *rig = rig_open(params, 3);
	const struct cflru_policy *policy = rig->dir.policy;
	u64 evictions;
	u32 i;

	for (i = 0; i < steps; i++) {
		struct rig_step step = rig_next(&stream);
		u32 expected = naive_apply(model, step), gone = rig_apply(rig, step);

		if (gone != expected)
			fail_msg("capacity %u, step %u: block %d left, not %d", capacity, i, gone,
				 expected);
		if (policy->type->window)
			assert_int_equal(policy->type->window(policy), model->window);
	}
	evictions = rig->dir.counters.clean_evictions + rig->dir.counters.dirty_evictions;
	rig_close(rig);
	free(model);
	return evictions;
}

static void matches_model(void **state)
{
	static const u32 capacities[] = { 1, 2, 3, 4, 7, 10, 21, 64, 150 };
	const char *settings = *state;
	/* The window climbs only once in 1,000 references. */
	u32 steps = strstr(settings, "auto") ? 4 * STEPS : STEPS;
	u64 evictions = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(capacities); i++)
		evictions += compare(settings, capacities[i], steps);
	/* Here a hundredth of the cache is more than one block, and a queue has many bundles. */
	if (strstr(settings, "lirs") || strstr(settings, "clock") || strstr(settings, "-lru") ||
	    strstr(settings, "wsr") || strstr(settings, "cf") || strstr(settings, "car") ||
	    strstr(settings, "s3"))
		evictions += compare(settings, 310, steps);
	assert_true(evictions > 1000);
}

static char *const cases[] = {
	"lru",
	"fifo",
	"lfu",
	"2q",
	"arc",
	"larc",
	"nhit",
	"nhit threshold 1",
	"nhit threshold 2 history 1",
	"nhit threshold 5 history 300",
	"cflru",
	"cflru window 0",
	"cflru window 1",
	"cflru window 33",
	"cflru window 100",
	"cflru window auto",
	"cflru window auto write_cost 0",
	"dch-cflru",
	"dch-cflru window 0",
	"dch-cflru window 1",
	"dch-cflru window 33",
	"dch-cflru window 100",
	"dch-cflru window auto",
	"lru-wsr",
	"ccf-lru",
	"ad-lru",
	"cfdc",
	"cfdc window 0",
	"cfdc window 1",
	"cfdc window 100",
	"cfdc window auto",
	"watt",
	"watt write_cost 0",
	"watt write_cost 1000",
	"mru",
	"clock",
	"nru",
	"lru-k",
	"lru-k history 1",
	"lru-k k 1",
	"lru-k k 3",
	"lru-k k 8 history 300",
	"lirs",
	"lirs-wsr",
	"car",
	"cart",
	"clock-pro",
	"s3-fifo",
};

int main(void)
{
	struct CMUnitTest tests[ARRAY_SIZE(cases)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		tests[i] = (struct CMUnitTest){ .name = cases[i],
						.test_func = matches_model,
						.initial_state = cases[i] };
	return cmocka_run_group_tests(tests, NULL, NULL);
}
