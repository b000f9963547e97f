// SPDX-License-Identifier: GPL-2.0-only
/* frugal as a whole, on workloads where the right choice is known. */
#include "lib/random.h"
#include "tests/support/rig.h"
#include "tests/support/unit.h"

#define CAPACITY 100

/* Sets of blocks lie this far apart, each in regions of its own. */
#define SET 512

static u32 one_of(struct rig *rig, u32 set, u32 count)
{
	return set * SET + cflru_random_below(&rig->random, count);
}

static void flush(struct rig *rig)
{
	rig_apply(rig, (struct rig_step){ .action = RIG_FLUSH });
}

static u32 residents_of(const struct rig *rig, u32 set)
{
	u32 block, count = 0;

	for (block = set * SET; block < (set + 1) * SET; block++) {
		u32 slot = rig_slot(rig, block);

		count += slot != CFLRU_NONE && cflru_dir_is_resident(&rig->dir, slot);
	}
	return count;
}

/* Set 0 is read twice as often as set 1 is written, and either would fill the cache. */
static void read_and_rewrite(struct rig *rig, u32 rounds, u32 flush_every)
{
	u32 i;

	for (i = 1; i <= rounds; i++) {
		rig_read(rig, one_of(rig, 0, CAPACITY));
		rig_read(rig, one_of(rig, 0, CAPACITY));
		rig_write(rig, one_of(rig, 1, CAPACITY));
		if (flush_every && i % flush_every == 0)
			flush(rig);
	}
}

static void write_cost_decides_between_reads_and_rewrites(void **state __always_unused)
{
	struct rig *dear = rig_open(rig_params("frugal", CAPACITY), 1);
	struct rig *cheap = rig_open(rig_params("frugal write_cost 1", CAPACITY), 1);

	read_and_rewrite(dear, 10000, 0);
	read_and_rewrite(cheap, 10000, 0);
	assert_in_range(residents_of(dear, 1), 85, CAPACITY);
	assert_in_range(residents_of(cheap, 0), 85, CAPACITY);
	rig_close(dear);
	rig_close(cheap);
}

/* A flush every 20 writes leaves little to save, though each written block is dirty at first. */
static void rewrites_after_a_flush_earn_no_room(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("frugal", CAPACITY), 1);
	u32 i;

	for (i = 1; i <= 20000; i++) {
		rig_read(rig, one_of(rig, 0, CAPACITY));
		rig_write(rig, SET + i % 50);
		if (i % 20 == 0 && i < 20000)
			flush(rig);
	}
	assert_in_range(residents_of(rig, 0), 95, CAPACITY);
	rig_close(rig);
}

static void rewrites_count_again_once_the_flushes_stop(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("frugal", CAPACITY), 1);

	read_and_rewrite(rig, 20000, 1);
	assert_in_range(residents_of(rig, 0), 85, CAPACITY);
	read_and_rewrite(rig, 20000, 0);
	assert_in_range(residents_of(rig, 1), 85, CAPACITY);
	rig_close(rig);
}

/* LRU never hits in a loop that is longer than the cache. The most there is to get is a third. */
static void part_of_a_long_loop_is_kept(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("frugal", CAPACITY), 1);
	u32 i;

	for (i = 0; i < 30000; i++)
		rig_read(rig, i % (3 * CAPACITY));
	assert_in_range(rig->dir.counters.read_hits, 8000, 10000);
	rig_close(rig);
}

static void a_scan_leaves_the_hot_set_alone(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("frugal", CAPACITY), 1);
	u32 i;

	for (i = 0; i < 10 * CAPACITY; i++)
		rig_read(rig, one_of(rig, 0, CAPACITY - 5));
	for (i = SET; i < RIG_BLOCKS; i++) {
		rig_read(rig, one_of(rig, 0, CAPACITY - 5));
		rig_read(rig, i);
	}
	assert_in_range(residents_of(rig, 0), CAPACITY - 7, CAPACITY - 5);
	rig_close(rig);
}

static void a_hot_set_that_went_cold_makes_way(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("frugal", CAPACITY), 1);
	u32 set, i;

	for (set = 0; set < 4; set++) {
		for (i = 0; i < 30 * CAPACITY; i++)
			rig_write(rig, one_of(rig, set, CAPACITY));
		assert_in_range(residents_of(rig, set), 90, CAPACITY);
	}
	rig_close(rig);
}

/* Returns the visits to erase blocks that uniformly random writes cause. */
static u64 visits(const char *settings, u64 origin)
{
	struct cflru_params params = rig_params(settings, CAPACITY);
	struct rig *rig;
	u64 count;
	u32 i;

	params.origin = origin;
	rig = rig_open(params, 1);
	for (i = 0; i < 20000; i++)
		rig_write(rig, one_of(rig, 0, RIG_BLOCKS));
	count = rig->dir.counters.dirty_evictions;
	rig_close(rig);
	return count;
}

static void full_clusters_go_first(void **state __always_unused)
{
	assert_in_range(visits("frugal cluster 64", 0), 1, visits("lru cluster 64", 0) * 3 / 4);
}

/* The simulator does not know where on the device a table starts. */
static void an_aligned_origin_changes_nothing(void **state __always_unused)
{
	assert_int_equal(visits("frugal cluster 8", 0), visits("frugal cluster 8", 2048));
}

/* The figures in Documentation/saving-flash.md. */
static void metadata_is_as_documented(void **state __always_unused)
{
	static const u32 capacities[] = { 1, 1000, 4096, 100000 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(capacities); i++) {
		struct cflru_params params = rig_params("frugal cluster auto", capacities[i]);
		struct cflru_dir dir;

		assert_int_equal(cflru_dir_init(&dir, &params, 1, NULL), 0);
		assert_in_range(dir.policy->arena.bytes, 0, 126 * capacities[i] + 96 * 1024);
		cflru_dir_exit(&dir);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(write_cost_decides_between_reads_and_rewrites),
		cmocka_unit_test(rewrites_after_a_flush_earn_no_room),
		cmocka_unit_test(rewrites_count_again_once_the_flushes_stop),
		cmocka_unit_test(part_of_a_long_loop_is_kept),
		cmocka_unit_test(a_scan_leaves_the_hot_set_alone),
		cmocka_unit_test(a_hot_set_that_went_cold_makes_way),
		cmocka_unit_test(full_clusters_go_first),
		cmocka_unit_test(an_aligned_origin_changes_nothing),
		cmocka_unit_test(metadata_is_as_documented),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
