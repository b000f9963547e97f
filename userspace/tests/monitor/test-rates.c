// SPDX-License-Identifier: GPL-2.0-only
/* Figures over an interval, from two samples. */
#include <math.h>

#include "monitor/metrics.h"
#include "tests/support/unit.h"

static struct sampler sampler = { .seconds = 2, .endurance = 3000 };

static struct view between(const char *before, const char *now)
{
	sampler_free(&sampler);
	if (before)
		pairs_parse(&targets_add(&sampler.before, strdup("a"))->stats, before);
	pairs_parse(&targets_add(&sampler.now, strdup("a"))->stats, now);
	return view_of(&sampler, 0, true);
}

/* cmocka's own comparison lets NAN pass. */
#define assert_near(value, expected) assert_true(fabs((value) - (expected)) < 0.000001)

static void only_the_interval_counts(void **state __always_unused)
{
	struct view view = between("read_hits 900 read_misses 100",
				   "read_hits 901 read_misses 103");

	assert_near(figure_hit_ratio(&view), 0.25);
	view = between("read_hits 900", "read_hits 900");
	assert_true(isnan(figure_hit_ratio(&view)));
}

static void a_reset_or_a_new_device_counts_from_zero(void **state __always_unused)
{
	struct view view = between("read_hits 900 read_misses 1", "read_hits 3 read_misses 9");

	assert_int_equal(view_count(&view, "read_misses"), 9);
	assert_near(figure_hit_ratio(&view), 0.25);
	view = between(NULL, "read_hits 3");
	assert_int_equal(view_count(&view, "read_hits"), 3);
}

static void writing_back_old_blocks_is_no_loss(void **state __always_unused)
{
	struct view view = between("dirty 500 write_hits 0",
				   "dirty 0 write_hits 10 writebacks 504");

	assert_near(figure_writes_saved(&view), 0.6);
	view = between(NULL, "dirty 500 write_hits 10");
	assert_near(figure_writes_saved(&view), 0);
}

static void lifetime_follows_the_interval(void **state __always_unused)
{
	const char *now = "block_erases 110 host_writes 1007 erase_blocks 10 erase_total 10000";
	struct view view = between("block_erases 100 host_writes 7", now);

	/* 20,000 erases are left, at 5 a second and 100 blocks for each. */
	assert_near(figure_lifetime_seconds(&view), 4000);
	assert_near(figure_writable_bytes(&view), 2e6 * 4096);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_interval_counts),
		cmocka_unit_test(a_reset_or_a_new_device_counts_from_zero),
		cmocka_unit_test(writing_back_old_blocks_is_no_loss),
		cmocka_unit_test(lifetime_follows_the_interval),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
