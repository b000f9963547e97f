// SPDX-License-Identifier: GPL-2.0-only
/*
 * Belady's policy: evict the block that is used furthest in the future.
 *
 * Blocks with no use in sight go first, in LRU order, so that nothing beyond
 * the present piece of the trace has a say in the choice.
 */
#include "lib/heap.h"
#include "opt.h"

struct opt {
	struct cflru_policy policy;
	const struct sim_future *future;
	u32 pieces;
	bool bypass;
	u32 horizon; /* the time at which the present piece ends */
	struct cflru_heap in_sight; /* keyed by ~next use, so that the furthest is on top */
	struct cflru_list out_of_sight;
	struct cflru_heap beyond; /* those out of sight that have a next use, keyed by it */
	u32 *keys;
};

static struct opt *to_opt(const struct cflru_policy *policy)
{
	return container_of(policy, struct opt, policy);
}

static int opt_init(struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	u32 slots = policy->slots->count;
	struct opt *opt = to_opt(policy);

	opt->keys = cflru_policy_per_slot(policy, sizeof(*opt->keys));
	cflru_list_init(&opt->out_of_sight, links);
	if (!links || !opt->keys ||
	    cflru_heap_init(&opt->in_sight, &policy->arena, opt->keys, slots, slots))
		return -ENOMEM;
	return cflru_heap_init(&opt->beyond, &policy->arena, opt->keys, slots, slots);
}

void sim_opt_foresee(struct cflru_policy *policy, const struct sim_future *future, u32 pieces,
		     bool bypass)
{
	struct opt *opt = to_opt(policy);

	opt->future = future;
	opt->pieces = pieces;
	opt->bypass = bypass;
}

static void opt_remove(struct cflru_policy *policy, u32 slot)
{
	struct opt *opt = to_opt(policy);

	if (cflru_heap_has(&opt->in_sight, slot)) {
		cflru_heap_del(&opt->in_sight, slot);
		return;
	}
	if (cflru_heap_has(&opt->beyond, slot))
		cflru_heap_del(&opt->beyond, slot);
	cflru_list_del(&opt->out_of_sight, slot);
}

static void place(struct opt *opt, u32 slot, u32 next)
{
	if (next < opt->horizon) {
		opt->keys[slot] = ~next;
		cflru_heap_add(&opt->in_sight, slot);
		return;
	}
	cflru_list_add_head(&opt->out_of_sight, slot);
	if (next != SIM_NEVER) {
		opt->keys[slot] = next;
		cflru_heap_add(&opt->beyond, slot);
	}
}

static void enter_piece(struct opt *opt, u64 now)
{
	u64 length = opt->future->length;
	u64 piece = now * opt->pieces / length;

	opt->horizon = DIV_ROUND_UP((piece + 1) * length, opt->pieces);
	/* A discard can follow the last reference. */
	if (opt->horizon == length)
		opt->horizon = SIM_NEVER;
	while (opt->beyond.count) {
		u32 slot = cflru_heap_min(&opt->beyond);

		if (opt->keys[slot] >= opt->horizon)
			break;
		opt_remove(&opt->policy, slot);
		place(opt, slot, opt->keys[slot]);
	}
}

/* Of the block that is being referenced. The directory has counted that reference. */
static u32 next_use(struct opt *opt)
{
	const struct cflru_dir *dir = container_of(opt->policy.slots, struct cflru_dir, slots);
	const struct cflru_dir_counters *seen = &dir->counters;
	u64 now = seen->read_hits + seen->read_misses + seen->write_hits + seen->write_misses - 1;

	if (now >= opt->horizon)
		enter_piece(opt, now);
	return opt->future->next[now];
}

static bool opt_miss(struct cflru_policy *policy, u64 block __always_unused,
		     bool write __always_unused)
{
	struct opt *opt = to_opt(policy);
	u32 next = next_use(opt);

	if (!opt->bypass || opt->in_sight.count < policy->params.capacity)
		return true;
	return next < ~opt->keys[cflru_heap_min(&opt->in_sight)];
}

static u32 opt_evict(struct cflru_policy *policy)
{
	struct opt *opt = to_opt(policy);
	u32 victim = opt->out_of_sight.tail;

	if (victim == CFLRU_NONE)
		victim = cflru_heap_min(&opt->in_sight);
	opt_remove(policy, victim);
	return victim;
}

static void opt_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	place(to_opt(policy), slot, next_use(to_opt(policy)));
}

static void opt_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	opt_remove(policy, slot);
	opt_insert(policy, slot, write);
}

static const char *opt_list_name(const struct cflru_policy *policy, u32 slot)
{
	return cflru_heap_has(&to_opt(policy)->in_sight, slot) ? "used again" : "no use in sight";
}

const struct cflru_policy_type sim_policy_opt = {
	.name = "opt",
	.size = sizeof(struct opt),
	.init = opt_init,
	.hit = opt_hit,
	.miss = opt_miss,
	.evict = opt_evict,
	.insert = opt_insert,
	.remove = opt_remove,
	.list_name = opt_list_name,
};
