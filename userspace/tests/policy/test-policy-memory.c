// SPDX-License-Identifier: GPL-2.0-only
/* Policies take all their memory at set-up, no more than documented, and cope with getting none. */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

static u32 allocations, failing, outstanding;

static void *counted_alloc(size_t size)
{
	if (++allocations == failing)
		return NULL;
	outstanding++;
	return calloc(1, size);
}

static void counted_free(void *memory)
{
	outstanding--;
	free(memory);
}

/* The real arena, over an allocator that can be watched and made to fail. */
#undef kvzalloc
#undef kvfree
#define kvzalloc(size, ...) counted_alloc(size)
#define kvfree counted_free
#include "lib/arena.c" /* NOLINT(bugprone-suspicious-include) */

static void each_allocation_may_fail(void **state __always_unused)
{
	const struct cflru_policy_type *const *type;

	for (type = cflru_policies; *type; type++) {
		struct cflru_params params = rig_params((*type)->name, 10);
		struct cflru_dir dir;
		int r = -ENOMEM;

		for (failing = 1; r; failing++) {
			allocations = 0;
			r = cflru_dir_init(&dir, &params, 1, NULL);
			assert_int_equal(r, allocations >= failing ? -ENOMEM : 0);
			if (!r)
				cflru_dir_exit(&dir);
			assert_int_equal(outstanding, 0);
		}
	}
	failing = 0;
}

static void nothing_is_allocated_after_set_up(void **state __always_unused)
{
	const struct cflru_policy_type *const *type;

	for (type = cflru_policies; *type; type++) {
		struct rig *rig = rig_open(rig_params((*type)->name, 50), 2);
		struct rig_stream stream = { .capacity = 50 };
		u32 i;

		allocations = 0;
		for (i = 0; i < 20000; i++)
			rig_apply(rig, rig_next(&stream));
		assert_int_equal(allocations, 0);
		rig_close(rig);
	}
}

/* The figures in Documentation/policies.md. */
static void metadata_is_as_documented(void **state __always_unused)
{
	static const struct {
		const char *name;
		size_t bytes;
	} sizes[] = {
		{ "lru", 8 },	     { "cflru", 16 },	 { "dch-cflru", 15 }, { "fifo", 8 },
		{ "lfu", 24 },	     { "2q", 21 },	 { "arc", 57 },	      { "larc", 30 },
		{ "nhit", 132 },     { "lru-wsr", 15 },	 { "ccf-lru", 15 },   { "ad-lru", 16 },
		{ "cfdc", 62 },	     { "watt", 60 },	 { "frugal", 119 },   { "mru", 8 },
		{ "clock", 15 },     { "nru", 17 },	 { "lru-k", 196 },    { "lrfu", 32 },
		{ "lirs", 55 },	     { "lirs-wsr", 55 }, { "car", 63 },	      { "cart", 59 },
		{ "clock-pro", 50 }, { "s3-fifo", 37 },
	};
	const u32 capacity = 100000;
	size_t i;

	assert_null(cflru_policies[ARRAY_SIZE(sizes)]);
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct cflru_params params = rig_params(sizes[i].name, capacity);
		struct cflru_dir dir;

		assert_int_equal(cflru_dir_init(&dir, &params, 1, NULL), 0);
		assert_int_equal((dir.policy->arena.bytes + capacity / 2) / capacity,
				 sizes[i].bytes);
		cflru_dir_exit(&dir);
	}
}

static void an_array_too_large_to_count_is_refused(void **state __always_unused)
{
	struct cflru_arena arena = {};

	assert_null(cflru_arena_alloc(&arena, SIZE_MAX / 2, 4));
	assert_null(cflru_arena_alloc(&arena, SIZE_MAX, 1));
	assert_int_equal(arena.bytes, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_allocation_may_fail),
		cmocka_unit_test(nothing_is_allocated_after_set_up),
		cmocka_unit_test(metadata_is_as_documented),
		cmocka_unit_test(an_array_too_large_to_count_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
