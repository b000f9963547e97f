// SPDX-License-Identifier: GPL-2.0-only
/* The containers that the policies are built from. */
#include "lib/heap.h"
#include "policy/parts/ghost.h"
#include "policy/parts/queue.h"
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

#define MEMBERS 600

/* Two queues, and the same as plain arrays from the tail. */
struct queues {
	struct cflru_bundles bundles;
	struct cflru_queue real[2];
	u32 plain[2][MEMBERS];
	u32 count[2];
	u32 marks[MEMBERS];
	bool member[MEMBERS];
};

static u32 plain_take(struct queues *q, u32 which, u32 place)
{
	u32 *plain = q->plain[which], slot = plain[place];

	memmove(&plain[place], &plain[place + 1], (--q->count[which] - place) * sizeof(*plain));
	return slot;
}

static void plain_put(struct queues *q, u32 which, u32 place, u32 slot)
{
	u32 *plain = q->plain[which];

	memmove(&plain[place + 1], &plain[place], (q->count[which]++ - place) * sizeof(*plain));
	plain[place] = slot;
}

static void assert_queue(const struct queues *q, u32 which)
{
	u32 place, slot = q->count[which] ? cflru_queue_tail(&q->real[which]) : CFLRU_NONE;

	assert_int_equal(q->real[which].count, q->count[which]);
	for (place = 0; place < q->count[which]; place++) {
		assert_int_equal(slot, q->plain[which][place]);
		assert_int_equal(cflru_marks(&q->bundles, slot), q->marks[slot]);
		assert_ptr_equal(cflru_queue_of(&q->bundles, slot), &q->real[which]);
		slot = cflru_queue_newer(&q->bundles, slot);
	}
	assert_int_equal(slot, CFLRU_NONE);
}

/* Most members get @chances, so that whole bundles have some. */
static void churn(struct queues *q, u32 which, u32 chances)
{
	u32 slot = below(MEMBERS);

	if (q->count[which] && (q->member[slot] || !below(20))) {
		slot = plain_take(q, which, below(q->count[which]));
		cflru_queue_del(&q->bundles, slot);
		q->member[slot] = false;
	}
	if (q->member[slot])
		return;
	q->member[slot] = true;
	q->marks[slot] = below(200) ? chances : below(2 * CFLRU_BARRED);
	plain_put(q, which, q->count[which], slot);
	cflru_queue_add(&q->real[which], slot, q->marks[slot]);
}

static void move_some(struct queues *q, u32 from, u32 to)
{
	u32 count = below(q->count[from] + 1);

	if (from == to || below(2)) {
		if (from != to) {
			cflru_queue_promote(&q->real[from], &q->real[to], count);
		} else if (q->count[from]) {
			cflru_queue_turn(&q->real[from]);
			count = U32_MAX;
		}
		while (count-- && q->count[from] &&
		       q->marks[q->plain[from][0]] - 1 < CFLRU_CHANCES) {
			u32 slot = plain_take(q, from, 0);

			q->marks[slot]--;
			plain_put(q, to, q->count[to], slot);
		}
	} else if (below(2)) {
		cflru_queue_advance(&q->real[from], &q->real[to], count);
		while (count--)
			plain_put(q, to, q->count[to], plain_take(q, from, 0));
	} else {
		cflru_queue_retreat(&q->real[from], &q->real[to], count);
		while (count--)
			plain_put(q, to, 0, plain_take(q, from, q->count[from] - 1));
	}
}

static void queues_keep_order_and_marks(void **state __always_unused)
{
	struct rig *rig = rig_open(rig_params("lru", MEMBERS), 1);
	struct queues q = {};
	u32 round;

	assert_int_equal(cflru_bundles_init(&q.bundles, rig->dir.policy, MEMBERS), 0);
	cflru_queue_init(&q.real[0], &q.bundles);
	cflru_queue_init(&q.real[1], &q.bundles);
	for (round = 0; round < 2000; round++) {
		u32 left = below(400), which = below(2), chances = below(CFLRU_CHANCES + 1);

		while (left--)
			churn(&q, which, chances);
		move_some(&q, which, below(2));
		assert_queue(&q, 0);
		assert_queue(&q, 1);
	}
	/* Some were merged. */
	assert_int_not_equal(q.bundles.random, 0);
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
		cmocka_unit_test(queues_keep_order_and_marks),
	};

	return cmocka_run_group_tests(tests, NULL, free_arena);
}
