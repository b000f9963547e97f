// SPDX-License-Identifier: GPL-2.0-only
/*
 * What must hold for every policy in the table. The rig checks at each step that
 * the cache is within its capacity and serves the latest data, and at the end
 * that no write was lost.
 */
#include "tests/support/rig.h"
#include "tests/support/unit.h"

static const u32 capacities[] = { 1, 2, 5, 40, 300 };

static struct cflru_params params_for(const struct cflru_policy_type *type, const char *keys,
				      u32 capacity)
{
	char settings[CFLRU_CONFIG_TEXT];

	snprintf(settings, sizeof(settings), "%s %s", type->name, keys);
	return rig_params(settings, capacity);
}

static void for_every_cache(void (*check)(struct cflru_params params))
{
	static const char *const keys[] = { "cluster 0", "cluster 8 window auto threshold 2" };
	const struct cflru_policy_type *const *type;
	size_t c, k;

	for (type = cflru_policies; *type; type++)
		for (c = 0; c < ARRAY_SIZE(capacities); c++)
			for (k = 0; k < ARRAY_SIZE(keys); k++)
				check(params_for(*type, keys[k], capacities[c]));
}

static void run(struct rig *rig, u64 seed, u32 steps)
{
	struct rig_stream stream = { .random = seed, .capacity = rig->dir.policy->params.capacity };

	while (steps--)
		rig_apply(rig, rig_next(&stream));
}

/* Whatever the policy's rule for admission, it gives in to a block that keeps coming. */
static u32 admit(struct rig *rig, u32 block, bool write)
{
	u32 tries, gone = block;

	for (tries = 0; tries < 100 && gone == block; tries++)
		gone = write ? rig_write(rig, block) : rig_read(rig, block);
	assert_int_not_equal(gone, block);
	return gone;
}

static void check_slot_independence(struct cflru_params params)
{
	struct rig_stream stream = { .random = 1, .capacity = params.capacity };
	struct rig *prompt = rig_open(params, 1), *slow = rig_open(params, 37);
	u32 i;

	for (i = 0; i < 20000; i++) {
		struct rig_step step = rig_next(&stream);

		if (rig_apply(prompt, step) != rig_apply(slow, step) ||
		    prompt->digest != slow->digest)
			fail_msg("%s, capacity %u: step %u differs", params.policy->name,
				 params.capacity, i);
	}
	assert_memory_equal(&prompt->dir.counters, &slow->dir.counters, sizeof(slow->dir.counters));
	assert_true(slow->writebacks);
	rig_close(prompt);
	rig_close(slow);
}

static void decisions_do_not_depend_on_slots(void **state __always_unused)
{
	for_every_cache(check_slot_independence);
}

static void check_emptying(struct cflru_params params)
{
	struct rig *rig = rig_open(params, 4);
	struct cflru_policy *policy = rig->dir.policy;
	bool seen[RIG_SLOTS] = {};
	u32 left;

	run(rig, 2, 5000);
	for (left = rig->dir.resident; left; left--) {
		u32 slot = policy->type->evict(policy);

		assert_true(cflru_dir_is_resident(&rig->dir, slot));
		assert_false(seen[slot]);
		seen[slot] = true;
	}
	cflru_dir_exit(&rig->dir);
	free(rig);
}

static void evicting_until_empty_names_each_resident_once(void **state __always_unused)
{
	for_every_cache(check_emptying);
}

static void check_drop(struct cflru_params params)
{
	struct rig *rig = rig_open(params, 4);
	u32 block;

	run(rig, 3, 3000);
	for (block = 0; block < RIG_BLOCKS; block++)
		rig_apply(rig, (struct rig_step){ RIG_DISCARD, block });
	assert_int_equal(rig->dir.free.count, rig->dir.slots.count);

	for (block = 0; block < params.capacity; block++)
		assert_int_equal(admit(rig, block, block & 1), CFLRU_NONE);
	run(rig, 4, 3000);
	rig_close(rig);
}

static void a_dropped_cache_fills_again(void **state __always_unused)
{
	for_every_cache(check_drop);
}

static void check_failed_victim(struct cflru_params params)
{
	struct rig *rig = rig_open(params, 4);
	u32 block = 0, victim = CFLRU_NONE;

	while (victim == CFLRU_NONE)
		victim = admit(rig, block++, true);
	rig->device[victim] = 0;
	cflru_dir_redirty(&rig->dir, rig_slot(rig, victim));

	admit(rig, victim, false);
	run(rig, 5, 2000);
	rig_close(rig);
}

static void a_victim_whose_write_back_failed_can_be_read_back_in(void **state __always_unused)
{
	for_every_cache(check_failed_victim);
}

static void check_migration(struct cflru_params from)
{
	const struct cflru_policy_type *const *type;
	struct rig *rig = rig_open(from, 4);
	struct cflru_params to = from;

	for (type = cflru_policies; *type; type++) {
		to.policy = *type;
		run(rig, rig->digest, 200 + 3 * from.capacity);
		rig_migrate(rig, to);
		run(rig, rig->digest + 1, 200 + 3 * from.capacity);
		rig_migrate(rig, from);
	}
	rig_close(rig);
}

static void every_policy_can_take_over_from_every_other(void **state __always_unused)
{
	for_every_cache(check_migration);
}

static void check_list_names(struct cflru_params params)
{
	struct rig *rig = rig_open(params, 1);
	u32 slot;

	run(rig, 6, 1000);
	for (slot = 0; params.policy->list_name && slot < rig->dir.slots.count; slot++)
		if (cflru_dir_is_resident(&rig->dir, slot))
			assert_true(*params.policy->list_name(rig->dir.policy, slot));
	rig_close(rig);
}

static void every_resident_is_on_a_named_list(void **state __always_unused)
{
	for_every_cache(check_list_names);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(decisions_do_not_depend_on_slots),
		cmocka_unit_test(evicting_until_empty_names_each_resident_once),
		cmocka_unit_test(a_dropped_cache_fills_again),
		cmocka_unit_test(a_victim_whose_write_back_failed_can_be_read_back_in),
		cmocka_unit_test(every_policy_can_take_over_from_every_other),
		cmocka_unit_test(every_resident_is_on_a_named_list),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
