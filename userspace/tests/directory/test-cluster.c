// SPDX-License-Identifier: GPL-2.0-only
/* What is written back together with a block, and in which order. */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

#define SIZE 16

static void (*rig_write_back)(struct cflru_dir *dir, u32 slot);
static u32 written[RIG_SLOTS], nr_written;

static void log_write_back(struct cflru_dir *dir, u32 slot)
{
	assert_true(nr_written < ARRAY_SIZE(written));
	written[nr_written++] = cflru_dir_block(dir, slot) - RIG_BASE;
	rig_write_back(dir, slot);
}

static struct rig *open_logged(struct cflru_params params)
{
	struct rig *rig = rig_open(params, 4);

	rig_write_back = rig->dir.write_back;
	rig->dir.write_back = log_write_back;
	nr_written = 0;
	return rig;
}

/* A letter for each block from 0 on: d is dirty, c clean, and a dot not cached. */
static struct rig *open_with(const char *blocks, u64 origin)
{
	struct cflru_params params = rig_params("lru cluster 16", 100);
	struct rig *rig;
	u32 i;

	params.origin = origin;
	rig = open_logged(params);
	for (i = 0; blocks[i]; i++)
		if (blocks[i] != '.')
			rig_apply(rig,
				  (struct rig_step){ blocks[i] == 'd' ? RIG_WRITE : RIG_READ, i });
	return rig;
}

/* Exactly the blocks marked w were written, in ascending order, and none of them is dirty. */
static void assert_written(const struct rig *rig, const char *blocks)
{
	u32 i, count = 0;

	for (i = 0; blocks[i]; i++) {
		if (blocks[i] != 'w')
			continue;
		assert_true(count < nr_written);
		assert_int_equal(written[count++], i);
		assert_false(cflru_dir_is_dirty(&rig->dir, rig_slot(rig, i)));
	}
	assert_int_equal(count, nr_written);
}

static void check(const char *blocks, u64 origin, u32 block, const char *expected)
{
	struct rig *rig = open_with(blocks, origin);
	u32 resident = rig->dir.resident;

	rig_apply(rig, (struct rig_step){ RIG_CLEAN, block });
	assert_written(rig, expected);
	assert_int_equal(rig->dir.resident, resident);
	rig_close(rig);
}

static void dirty_neighbours_go_along(void **state __always_unused)
{
	check("d.c..d..c......dd", 0, 5, "w....w.........w");
	check("d.c..d..c......dd", 0, 16, "................w");

	/* With more dirty blocks than a cluster has, they are found in another way. */
	check("d.c..d..c......ddddddddddddddddddd", 0, 5, "w....w.........w");
}

static void clusters_are_aligned_on_the_device(void **state __always_unused)
{
	check("dddd..............dd", 13, 2, "www");
	check("dddd..............dd", 13, 3, "...w..............w");
}

static void a_nearly_dirty_cluster_is_written_whole(void **state __always_unused)
{
	check("cddddddddddddddcd", 0, 7, "wwwwwwwwwwwwwwww");
}

static void too_many_holes_are_left(void **state __always_unused)
{
	check("cddddcdddddddddcddd", 0, 7, ".wwww.wwwwwwwww");
}

static void holes_are_left_if_one_is_not_cached(void **state __always_unused)
{
	check("cdddddddddddddd.d", 0, 7, ".wwwwwwwwwwwwww");
}

/* Whether an evicted block still has its slot depends on timing. */
static void an_evicted_block_fills_no_hole(void **state __always_unused)
{
	struct rig *rig = open_logged(rig_params("lru cluster 16", SIZE));
	u32 block;

	rig_read(rig, 0);
	for (block = 1; block < SIZE; block++)
		rig_write(rig, block);
	assert_int_equal(rig_read(rig, 100), 0);
	assert_int_not_equal(rig_slot(rig, 0), CFLRU_NONE);
	assert_int_equal(rig_read(rig, 101), 1);
	assert_written(rig, ".wwwwwwwwwwwwwww");
	rig_close(rig);
}

static void count_write_back(struct cflru_dir *dir __always_unused, u32 slot __always_unused)
{
	nr_written++;
}

static void a_cluster_cut_by_the_start_is_not_filled(void **state __always_unused)
{
	struct cflru_params params = rig_params("lru cluster 16", 100);
	struct cflru_dir dir;
	u32 block;

	params.origin = 1;
	assert_int_equal(cflru_dir_init(&dir, &params, 1, count_write_back), 0);
	for (block = 0; block < 2 * SIZE; block++)
		cflru_dir_reference(&dir, cflru_dir_claim(&dir, block), block != 3);
	nr_written = 0;
	cflru_dir_flush_block(&dir, 0);
	assert_int_equal(nr_written, SIZE - 2);
	cflru_dir_exit(&dir);
}

static u64 cluster_of(u32 block, u32 size)
{
	return (RIG_BASE + block) / size;
}

static void assert_one_whole_visit(const struct rig *rig, u32 victim, u32 newcomer, u32 size)
{
	u32 i, slot;

	for (i = 0; i < nr_written; i++) {
		assert_int_equal(cluster_of(written[i], size), cluster_of(victim, size));
		assert_true(!i || written[i - 1] < written[i]);
	}
	cflru_list_for_each(slot, &rig->dir.slots.dirty) {
		u32 block = cflru_dir_block(&rig->dir, slot) - RIG_BASE;

		if (block != newcomer)
			assert_int_not_equal(cluster_of(block, size), cluster_of(victim, size));
	}
}

/* The size is no power of two, as erase blocks of TLC flash are not. */
static void every_policy_empties_the_cluster_of_a_dirty_victim(void **state __always_unused)
{
	const struct cflru_policy_type *const *type;

	for (type = cflru_policies; *type; type++) {
		struct cflru_params params = rig_params((*type)->name, 40);
		struct rig_stream stream = { .capacity = 40 };
		u32 i, visits = 0;
		struct rig *rig;

		params.cluster = 12;
		rig = open_logged(params);
		for (i = 0; i < 20000; i++) {
			struct rig_step step = rig_next(&stream);
			u32 victim = rig_apply(rig, step);

			if (victim != CFLRU_NONE && nr_written) {
				assert_one_whole_visit(rig, victim, step.block, params.cluster);
				visits++;
			}
			nr_written = 0;
		}
		assert_true(visits > 100);
		rig_close(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dirty_neighbours_go_along),
		cmocka_unit_test(clusters_are_aligned_on_the_device),
		cmocka_unit_test(a_nearly_dirty_cluster_is_written_whole),
		cmocka_unit_test(too_many_holes_are_left),
		cmocka_unit_test(holes_are_left_if_one_is_not_cached),
		cmocka_unit_test(an_evicted_block_fills_no_hole),
		cmocka_unit_test(a_cluster_cut_by_the_start_is_not_filled),
		cmocka_unit_test(every_policy_empties_the_cluster_of_a_dirty_victim),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
