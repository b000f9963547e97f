// SPDX-License-Identifier: GPL-2.0-only
/* sequential_cutoff: finding streams, and passing them by block or by request. */
#include "tests/support/unit.h"

#include "lib/random.h"
#include "directory/directory.h"

#define CUTOFF 100
#define FAR BIT_ULL(30)

static void ignore_write(struct cflru_dir *dir __always_unused, u32 slot __always_unused)
{
}

static void start(struct cflru_dir *dir)
{
	struct cflru_params params;

	cflru_params_init(&params);
	params.capacity = 512;
	assert_int_equal(cflru_dir_init(dir, &params, 1, ignore_write), 0);
	dir->sequential_cutoff = CUTOFF;
}

static void touch(struct cflru_dir *dir, u64 block, u32 count, bool write)
{
	for (; count; count--, block++) {
		u32 slot = cflru_dir_find(dir, block);

		if (slot == CFLRU_NONE)
			slot = cflru_dir_claim(dir, block);
		slot = cflru_dir_reference(dir, slot, write);
		if (slot != CFLRU_NONE)
			cflru_dir_release(dir, slot);
	}
}

static void only_blocks_past_the_cutoff_bypass(void **state __always_unused)
{
	struct cflru_dir dir;

	start(&dir);
	touch(&dir, 500, 1, true);
	touch(&dir, 0, 1000, false);
	assert_int_equal(dir.resident, CUTOFF + 1);
	assert_int_equal(dir.counters.read_hits, 1);
	assert_int_equal(dir.counters.bypasses, 1000 - CUTOFF - 1);

	/* A write does not continue a stream of reads. */
	touch(&dir, 1000, 1, true);
	assert_int_equal(dir.resident, CUTOFF + 2);
	cflru_dir_exit(&dir);
}

static void streams_survive_each_other_and_random_references(void **state __always_unused)
{
	struct cflru_dir dir;
	u64 random = 1, block;

	start(&dir);
	for (block = 0; block < 4000; block++) {
		touch(&dir, block, 1, false);
		touch(&dir, FAR + block, 1, true);
		touch(&dir, 2 * FAR + cflru_random_below(&random, FAR), 1, false);
	}
	assert_in_range(dir.counters.bypasses, 2 * (4000 - 2 * CUTOFF), 2 * (4000 - CUTOFF));
	cflru_dir_exit(&dir);
}

static void a_request_counts_as_its_blocks_would(void **state __always_unused)
{
	struct cflru_dir whole, single;
	u64 random = 2, next[2] = { 0, 50 };
	unsigned int i, passed = 0;

	start(&whole);
	start(&single);
	for (i = 0; i < 5000; i++) {
		bool write = cflru_random_below(&random, 2);
		u32 count = 1 + cflru_random_below(&random, 64);

		if (!cflru_random_below(&random, 20))
			next[write] = cflru_random_below(&random, 5000);
		if (cflru_dir_pass_stream(&whole, next[write], count, write))
			passed++;
		else
			touch(&whole, next[write], count, write);
		touch(&single, next[write], count, write);
		next[write] += count;
		assert_memory_equal(&whole.counters, &single.counters, sizeof(whole.counters));
	}
	assert_in_range(passed, 1000, 4900);
	cflru_dir_exit(&whole);
	cflru_dir_exit(&single);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_blocks_past_the_cutoff_bypass),
		cmocka_unit_test(streams_survive_each_other_and_random_references),
		cmocka_unit_test(a_request_counts_as_its_blocks_would),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
