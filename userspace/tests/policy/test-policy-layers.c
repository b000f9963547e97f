// SPDX-License-Identifier: GPL-2.0-only
/* The containers that the policies are built from. */
#include "policy/parts/clean-first.h"
#include "policy/parts/ghost.h"
#include "policy/parts/sample.h"
#include "policy/parts/tournament.h"
#include "tests/support/rig.h"
#include "tests/support/unit.h"

#define IDS 101
#define ROUNDS 50000

static struct cflru_arena arena;
static u64 seed;

static u32 below(u32 limit)
{
	return cflru_random_below(&seed, limit);
}

static void assert_list(const struct cflru_list *list, const char *from_tail)
{
	u32 id, older = CFLRU_NONE;

	assert_int_equal(list->count, strlen(from_tail));
	cflru_list_for_each(id, list) {
		assert_int_equal('0' + id, *from_tail++);
		assert_int_equal(list->links[id].older, older);
		older = id;
	}
	assert_int_equal(list->head, older);
	assert_int_equal(*from_tail, 0);
}

static void list_keeps_its_order(void **state __always_unused)
{
	struct cflru_link links[5];
	struct cflru_list list;

	cflru_list_init_full(&list, links, 4);
	assert_list(&list, "0123");
	cflru_list_move_head(&list, 0);
	cflru_list_move_head(&list, 0);
	cflru_list_del(&list, 2);
	assert_list(&list, "130");
	cflru_list_add_tail(&list, 4);
	cflru_list_insert(&list, 2, 0, 3);
	assert_list(&list, "41320");
	assert_int_equal(cflru_list_pop_tail(&list), 4);
	while (list.count)
		cflru_list_del(&list, list.head);
	assert_list(&list, "");
}

static void index_finds_what_it_holds(void **state __always_unused)
{
	struct cflru_index index;
	u64 keys[IDS] = {};
	u32 round;

	assert_int_equal(cflru_index_init(&index, &arena, IDS), 0);
	for (round = 0; round < ROUNDS; round++) {
		u32 id = below(IDS);

		if (keys[id]) {
			assert_int_equal(cflru_index_find(&index, keys[id]), id);
			cflru_index_del(&index, id);
			assert_int_equal(cflru_index_find(&index, keys[id]), CFLRU_NONE);
		}
		/* They differ in the upper half alone. */
		keys[id] = cflru_random(&seed) << 32 | U32_MAX;
		cflru_index_add(&index, id, keys[id]);
	}
}

static void heap_gives_the_lowest_key_then_tie(void **state __always_unused)
{
	struct cflru_heap heap;
	bool member[IDS] = {};
	u32 round, id, keys[IDS] = {};
	u64 ties[IDS];

	assert_int_equal(cflru_heap_init(&heap, &arena, keys, IDS, IDS), 0);
	heap.ties = ties;
	for (round = 0; round < ROUNDS; round++) {
		id = heap.count && !below(4) ? cflru_heap_min(&heap) : below(IDS);
		assert_int_equal(cflru_heap_has(&heap, id), member[id]);
		keys[id] = below(20);
		ties[id] = round;
		if (!member[id])
			cflru_heap_add(&heap, id);
		else if (below(2))
			cflru_heap_update(&heap, id);
		else
			cflru_heap_del(&heap, id);
		member[id] = cflru_heap_has(&heap, id);

		for (id = 0; id < IDS; id++) {
			u32 top = cflru_heap_min(&heap);

			if (member[id])
				assert_true(keys[top] == keys[id] ? ties[top] <= ties[id] :
								    keys[top] < keys[id]);
		}
	}
}

static void ghosts_forget_the_oldest(void **state __always_unused)
{
	struct cflru_ghosts ghosts;
	u32 id;

	assert_int_equal(cflru_ghosts_init(&ghosts, &arena, 3), 0);
	cflru_ghosts_add(&ghosts, 10);
	cflru_ghosts_add(&ghosts, 11);
	id = cflru_ghosts_add(&ghosts, 12);
	cflru_ghosts_add(&ghosts, 13);
	assert_int_equal(cflru_ghosts_take(&ghosts, 10), CFLRU_NONE);
	assert_int_equal(cflru_ghosts_take(&ghosts, 12), id);
	assert_int_equal(cflru_ghosts_count(&ghosts), 2);
	cflru_ghosts_trim(&ghosts, 1);
	assert_int_equal(cflru_ghosts_find(&ghosts, 11), CFLRU_NONE);
	assert_int_not_equal(cflru_ghosts_find(&ghosts, 13), CFLRU_NONE);
}

static void sample_draws_members_evenly(void **state __always_unused)
{
	struct cflru_sample set;
	u32 i, drawn[10] = {};

	assert_int_equal(cflru_sample_init(&set, &arena, 10), 0);
	for (i = 0; i < 10; i++)
		cflru_sample_add(&set, i);
	for (i = 1; i < 10; i += 2)
		cflru_sample_del(&set, i);
	for (i = 0; i < 5000; i++)
		drawn[cflru_sample_draw(&set)]++;
	for (i = 0; i < 10; i += 2) {
		assert_in_range(drawn[i], 900, 1100);
		assert_int_equal(drawn[i + 1], 0);
	}
}

static u32 scan_for_leader(const struct cflru_tournament *tournament)
{
	u32 id, leader = CFLRU_NONE;
	double furthest = -1;

	for (id = 0; id < tournament->size; id++) {
		struct cflru_runner runner = tournament->runners[id];
		double place;

		if (!runner.distance)
			continue;
		place = (double)((tournament->now - runner.start) * runner.distance) / runner.time;
		if (place > furthest ||
		    (place == furthest && runner.start < tournament->runners[leader].start)) {
			furthest = place;
			leader = id;
		}
	}
	return leader;
}

static void check_tournament(u32 size, u16 limit)
{
	struct cflru_tournament tournament;
	u32 round;

	assert_int_equal(cflru_tournament_init(&tournament, &arena, size), 0);
	tournament.now = U32_MAX - ROUNDS / 2;
	for (round = 0; round < ROUNDS; round++, tournament.now++) {
		u32 id = below(size);

		if (!below(3)) {
			tournament.runners[id] = (struct cflru_runner){ tournament.now,
									below(limit + 1),
									1 + below(limit) };
			cflru_tournament_changed(&tournament, id);
		}
		/* With long gaps, in which changes pile up. */
		if (round % 4000 < 3000)
			assert_int_equal(cflru_tournament_leader(&tournament),
					 scan_for_leader(&tournament));
	}
}

static void a_tournament_follows_every_overtaking(void **state __always_unused)
{
	check_tournament(1, 3);
	check_tournament(6, 3);
	check_tournament(IDS, 3);
	check_tournament(IDS, 4096);
}

/* Fills @list with the dirty blocks 0 to 7, and has it pass over them all. */
static struct rig *pass_dirty_blocks(struct cflru_clean_first *list, u32 last_stamp)
{
	struct rig *rig = rig_open(rig_params("lru", 8), 1);
	u32 block;

	assert_int_equal(cflru_clean_first_init(list, rig->dir.policy, 8), 0);
	list->last_stamp = last_stamp;
	for (block = 0; block < 8; block++) {
		rig_write(rig, block);
		cflru_clean_first_add(list, rig_slot(rig, block));
	}
	assert_int_equal(cflru_clean_first_find(list, 8), CFLRU_NONE);
	return rig;
}

static u32 clean_in_place(struct rig *rig, struct cflru_clean_first *list, u32 block)
{
	rig_apply(rig, (struct rig_step){ RIG_CLEAN, block });
	cflru_clean_first_changed(list, rig_slot(rig, block));
	return rig_slot(rig, block);
}

static void clean_first_keeps_its_order_when_stamps_wrap(void **state __always_unused)
{
	struct cflru_clean_first list;
	struct rig *rig = pass_dirty_blocks(&list, U32_MAX - 3);
	u32 block = 8;

	while (block--) {
		u32 slot = clean_in_place(rig, &list, block);

		assert_int_equal(cflru_clean_first_find(&list, 8), slot);
	}
	rig_close(rig);
}

static void clean_first_looks_no_further_than_a_shrunken_window(void **state __always_unused)
{
	struct cflru_clean_first list;
	struct rig *rig = pass_dirty_blocks(&list, 0);
	u32 fifth = clean_in_place(rig, &list, 4);

	assert_int_equal(cflru_clean_first_find(&list, 5), fifth);
	assert_int_equal(cflru_clean_first_find(&list, 4), CFLRU_NONE);
	assert_int_equal(cflru_clean_first_find(&list, 5), fifth);
	rig_close(rig);
}

static int free_arena(void **state __always_unused)
{
	cflru_arena_free(&arena);
	return 0;
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(list_keeps_its_order),
		cmocka_unit_test(index_finds_what_it_holds),
		cmocka_unit_test(heap_gives_the_lowest_key_then_tie),
		cmocka_unit_test(ghosts_forget_the_oldest),
		cmocka_unit_test(sample_draws_members_evenly),
		cmocka_unit_test(a_tournament_follows_every_overtaking),
		cmocka_unit_test(clean_first_keeps_its_order_when_stamps_wrap),
		cmocka_unit_test(clean_first_looks_no_further_than_a_shrunken_window),
	};

	return cmocka_run_group_tests(tests, NULL, free_arena);
}
