// SPDX-License-Identifier: GPL-2.0-only
/* The directory's slots, walks and flushes. */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

/* An lru cache of 8 in which blocks 50, 40, ... 10 were written, in that order, and 25 read. */
static int fill(void **state)
{
	struct rig *rig = rig_open(rig_params("lru", 8), 2);
	u32 block;

	for (block = 50; block; block -= 10)
		rig_write(rig, block);
	rig_read(rig, 25);
	*state = rig;
	return 0;
}

static int finish(void **state)
{
	rig_close(*state);
	return 0;
}

static void claims_end_with_the_free_slots(void **state)
{
	struct cflru_dir *dir = &((struct rig *)*state)->dir;
	u32 block, slot = CFLRU_NONE;

	for (block = 0; block < 4; block++) {
		slot = cflru_dir_claim(dir, block);
		assert_int_equal(cflru_dir_find(dir, block), slot);
		assert_false(cflru_dir_is_resident(dir, slot));
	}
	assert_int_equal(cflru_dir_claim(dir, 4), CFLRU_NONE);
	cflru_dir_release(dir, slot);
	assert_int_equal(cflru_dir_find(dir, 3), CFLRU_NONE);
	assert_int_equal(cflru_dir_claim(dir, 4), slot);
}

static void references_are_counted_by_kind(void **state)
{
	const struct cflru_dir_counters expected = { .read_hits = 2,
						     .read_misses = 7,
						     .write_hits = 1,
						     .write_misses = 5,
						     .clean_evictions = 1,
						     .dirty_evictions = 3 };
	struct rig *rig = *state;
	u32 block;

	rig_read(rig, 10);
	rig_read(rig, 10);
	rig_write(rig, 20);
	for (block = 100; block < 106; block++)
		rig_read(rig, block);
	assert_memory_equal(&rig->dir.counters, &expected, sizeof(expected));
	assert_int_equal(rig->writebacks, 3);
}

/* Returns the sum of the blocks that the walk finds, and forgets each as a discard would. */
static u32 discard_range(struct rig *rig, u64 first, u64 last)
{
	struct cflru_dir_walk walk = { .first = first, .last = last };
	u32 slot, sum = 0;

	while (cflru_dir_walk_step(&rig->dir, &walk, &slot)) {
		u32 block;

		if (slot == CFLRU_NONE)
			continue;
		block = cflru_dir_block(&rig->dir, slot) - RIG_BASE;
		sum += block;
		rig_apply(rig, (struct rig_step){ RIG_DISCARD, block });
	}
	return sum;
}

static void a_short_walk_includes_both_ends(void **state)
{
	assert_int_equal(discard_range(*state, RIG_BASE + 11, RIG_BASE + 19), 0);
	assert_int_equal(discard_range(*state, RIG_BASE + 50, RIG_BASE + 50), 50);
	assert_int_equal(discard_range(*state, RIG_BASE + 20, RIG_BASE + 30), 20 + 25 + 30);
}

static void a_long_walk_includes_both_ends(void **state)
{
	assert_int_equal(discard_range(*state, 0, RIG_BASE + 20), 10 + 20);
	assert_int_equal(discard_range(*state, RIG_BASE + 40, U64_MAX), 40 + 50);
	assert_int_equal(discard_range(*state, 0, U64_MAX), 25 + 30);
	assert_int_equal(discard_range(*state, 0, U64_MAX), 0);
}

static void a_walk_finds_held_slots(void **state)
{
	rig_read(*state, 1);
	rig_read(*state, 2);
	assert_int_equal(rig_read(*state, 3), 50);
	assert_int_equal(discard_range(*state, RIG_BASE + 41, U64_MAX), 50);
}

static bool above_30(const struct cflru_dir *dir, u32 slot)
{
	return cflru_dir_block(dir, slot) > RIG_BASE + 30;
}

static void the_longest_dirty_are_collected_first(void **state)
{
	const u64 oldest[] = { RIG_BASE + 50, RIG_BASE + 40, RIG_BASE + 30 };
	struct rig *rig = *state;
	u64 blocks[8];

	rig_write(rig, 50);
	assert_int_equal(cflru_dir_collect_dirty(&rig->dir, blocks, 8, NULL), 5);
	assert_int_equal(cflru_dir_collect_dirty(&rig->dir, blocks, 8, above_30), 2);
	assert_int_equal(cflru_dir_collect_dirty(&rig->dir, blocks, 3, NULL), 3);
	assert_memory_equal(blocks, oldest, sizeof(oldest));
}

static void blocks_sort_by_all_64_bits(void **state __always_unused)
{
	const u64 sorted[] = { 0, U32_MAX, BIT_ULL(32), U64_MAX };
	u64 blocks[] = { U64_MAX, BIT_ULL(32), 0, U32_MAX };

	cflru_sort_blocks(blocks, ARRAY_SIZE(blocks));
	assert_memory_equal(blocks, sorted, sizeof(sorted));
}

static void a_flush_skips_what_is_clean_or_gone_by_then(void **state)
{
	struct rig *rig = *state;
	u64 blocks[8];
	u32 i, count = cflru_dir_collect_dirty(&rig->dir, blocks, 8, NULL);

	rig_apply(rig, (struct rig_step){ RIG_CLEAN, 20 });
	rig_apply(rig, (struct rig_step){ RIG_DISCARD, 30 });
	for (i = 0; i < count; i++)
		cflru_dir_flush_block(&rig->dir, blocks[i]);
	assert_int_equal(rig->writebacks, 4);
	assert_int_equal(rig->dir.slots.dirty.count, 0);
	assert_int_equal(rig->dir.resident, 5);
}

static void a_failed_write_back_is_flushed_again(void **state)
{
	struct rig *rig = *state;

	rig_apply(rig, (struct rig_step){ RIG_FLUSH, 0 });
	rig_apply(rig, (struct rig_step){ RIG_REDIRTY, 30 });
	rig_apply(rig, (struct rig_step){ RIG_FLUSH, 0 });
	assert_int_equal(rig->writebacks, 6);
}

static void a_declined_write_goes_to_the_device(void **state)
{
	struct rig *rig = *state;

	rig_migrate(rig, rig_params("nhit", 8));
	assert_int_equal(rig_write(rig, 7), 7);
	assert_int_equal(rig->device[7], 1);
	assert_int_equal(rig->dir.counters.bypasses, 1);
}

static void migration_keeps_the_order_of_eviction(void **state)
{
	struct rig *rig = *state;

	rig_read(rig, 50);
	rig_migrate(rig, rig_params("fifo", 8));
	rig_read(rig, 1);
	rig_read(rig, 2);
	assert_int_equal(rig_read(rig, 3), 40);
	assert_int_equal(rig_read(rig, 4), 30);
}

#define filled_test(test) cmocka_unit_test_setup_teardown(test, fill, finish)

int main(void)
{
	const struct CMUnitTest tests[] = {
		filled_test(claims_end_with_the_free_slots),
		filled_test(references_are_counted_by_kind),
		filled_test(a_short_walk_includes_both_ends),
		filled_test(a_long_walk_includes_both_ends),
		filled_test(a_walk_finds_held_slots),
		filled_test(the_longest_dirty_are_collected_first),
		cmocka_unit_test(blocks_sort_by_all_64_bits),
		filled_test(a_flush_skips_what_is_clean_or_gone_by_then),
		filled_test(a_failed_write_back_is_flushed_again),
		filled_test(a_declined_write_goes_to_the_device),
		filled_test(migration_keeps_the_order_of_eviction),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
