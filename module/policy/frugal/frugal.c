// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: frugal
 *
 * Evicts the block that is expected to save the least for the time that it
 * stays: a read saves 1, and a rewrite of a dirty block saves write_cost. What
 * to expect is learnt as the cache runs, per class of block and by age, from the
 * residents and from eight times as many evicted blocks. The ranking follows
 * LHD (Beckmann, Chen and Cidon, NSDI 2018).
 *
 * Worth changes with age, so no order can be kept, and the victim is the least
 * of a few candidates. Random ones alone would miss the one block that a scan or
 * a sliding window has to spare, so three are always among them:
 * the latest arrival, the least recently used, and the runner-up of the last eviction.
 *
 * Nothing is done in bulk. Each miss takes the census of one resident and one
 * set of the history, and every few misses one curve is worked out anew.
 *
 * model.c has the classes, curve.c the arithmetic, and history.c the evicted blocks.
 */
#include "../parts/sample.h"
#include "../policy.h"
#include "model.h"

/* With the three fixed candidates, that makes 16. Twice as many gain under 0.2%. */
#define RANDOM_CANDIDATES 13

/* Clusters are known by a hash alone. Two that collide look like one, which does little harm. */
struct frugal_cluster {
	u32 nr_dirty;
	u32 written;
};

struct frugal_resident {
	struct frugal_record record;
	u32 cluster;
	u32 dirtied; /* the tick at which it last turned dirty */
	bool dirty;
};

struct frugal {
	struct cflru_policy policy;
	struct frugal_model model;
	struct frugal_history history;
	struct frugal_resident *residents; /* by slot */
	struct frugal_cluster *clusters; /* NULL without clustering */
	struct cflru_list recency;
	struct cflru_sample sample;
	u32 cluster_size;
	u32 misalignment; /* the offset of block 0 within its cluster */
	u32 census; /* the next place in @sample, and set of @history */
	u32 runner_up;
	bool evicting; /* from evict() to insert() */
};

struct candidate {
	u64 rank;
	u32 slot;
};

static struct frugal *to_frugal(struct cflru_policy *policy)
{
	return container_of(policy, struct frugal, policy);
}

static int frugal_init(struct cflru_policy *policy)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	struct cflru_arena *arena = &policy->arena;
	struct frugal *f = to_frugal(policy);
	u32 capacity = policy->params.capacity;

	f->runner_up = CFLRU_NONE;
	cflru_list_init(&f->recency, links);
	f->residents = cflru_policy_per_slot(policy, sizeof(*f->residents));
	if (!links || !f->residents)
		return -ENOMEM;

	f->cluster_size = cflru_params_cluster(&policy->params);
	if (f->cluster_size > 1) {
		div_u64_rem(policy->params.origin, f->cluster_size, &f->misalignment);
		f->clusters = cflru_arena_alloc(arena, capacity, sizeof(*f->clusters));
		if (!f->clusters)
			return -ENOMEM;
	}
	if (cflru_sample_init(&f->sample, arena, policy->slots->count) ||
	    cflru_frugal_history_init(&f->history, arena, capacity))
		return -ENOMEM;
	return cflru_frugal_model_init(&f->model, arena, capacity);
}

static u32 cluster_of(const struct frugal *f, u64 block)
{
	u64 number = div_u64(f->misalignment + block, f->cluster_size);

	return reciprocal_scale(hash_64(number, 32), f->policy.params.capacity);
}

static void set_dirty(struct frugal *f, struct frugal_resident *resident, bool dirty)
{
	if (dirty && !resident->dirty)
		resident->dirtied = f->model.now;
	if (f->clusters) {
		struct frugal_cluster *cluster = &f->clusters[resident->cluster];

		cluster->nr_dirty += dirty - resident->dirty;
		if (dirty)
			cluster->written = f->model.now;
	}
	resident->dirty = dirty;
}

static inline void observe(struct frugal *f, u32 slot, bool write)
{
	struct frugal_resident *resident = &f->residents[slot];
	bool was_dirty = resident->dirty;

	if (write)
		set_dirty(f, resident, true);
	cflru_frugal_observe(&f->model, &resident->record, cflru_slot_block(f->policy.slots, slot),
			     write, was_dirty);
}

static void frugal_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	struct frugal *f = to_frugal(policy);

	cflru_list_move_head(&f->recency, slot);
	observe(f, slot, write);
}

static void take_census(struct frugal *f)
{
	if (f->census < f->sample.count)
		cflru_frugal_census(&f->model, &f->residents[f->sample.ids[f->census]].record, 1);
	cflru_frugal_census(&f->model, f->history.sets[f->census].records, FRUGAL_WAYS);
	if (++f->census == f->history.nr_sets)
		f->census = 0;
}

static void frugal_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	u64 block = cflru_slot_block(policy->slots, slot);
	struct frugal *f = to_frugal(policy);

	f->evicting = false;
	f->residents[slot] = (struct frugal_resident){
		.record = cflru_frugal_recall(&f->history, block),
		.cluster = f->clusters ? cluster_of(f, block) : 0,
	};
	cflru_list_add_head(&f->recency, slot);
	cflru_sample_add(&f->sample, slot);
	observe(f, slot, write);

	take_census(f);
	cflru_frugal_advance(&f->model);
}

static void frugal_remove(struct cflru_policy *policy, u32 slot)
{
	struct frugal *f = to_frugal(policy);

	set_dirty(f, &f->residents[slot], false);
	cflru_list_del(&f->recency, slot);
	cflru_sample_del(&f->sample, slot);
	if (f->runner_up == slot)
		f->runner_up = CFLRU_NONE;
}

/*
 * While a cluster waits, the next write to it goes down in the same visit to
 * the erase block. That is likelier the younger the last one is. It counts as
 * one write saved, shared among the dirty blocks that have to stay for it.
 */
static inline u32 cluster_worth(const struct frugal *f, const struct frugal_resident *resident)
{
	const struct frugal_cluster *cluster = &f->clusters[resident->cluster];
	u32 age = min(f->model.now - cluster->written, FRUGAL_MAX_AGE);

	return FRUGAL_WORTH_ONE / (age + 1) / cluster->nr_dirty;
}

/* Ranks a block by its worth. Of two with equal worth, the older ranks lower. */
static inline u64 rank(const struct frugal *f, u32 slot)
{
	const struct frugal_resident *resident = &f->residents[slot];
	u64 worth = 0;

	if (resident->dirty) {
		worth = frugal_write_worth(&f->model, &resident->record);
		if (f->clusters)
			worth += cluster_worth(f, resident);
		worth *= f->policy.params.write_cost;
	}
	worth += frugal_read_worth(&f->model, &resident->record);
	return worth << 16 | (U16_MAX - frugal_age(f->model.now, resident->record.used));
}

static u32 choose_victim(struct frugal *f)
{
	u32 newcomer = f->sample.ids[f->sample.count - 1];
	const u32 standing[] = { f->recency.tail, f->runner_up, newcomer };
	struct candidate lowest = { U64_MAX, CFLRU_NONE }, second = lowest;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(standing) + RANDOM_CANDIDATES; i++) {
		u32 slot = i < ARRAY_SIZE(standing) ? standing[i] : cflru_sample_draw(&f->sample);
		struct candidate next = { .slot = slot };

		if (slot == CFLRU_NONE || slot == lowest.slot)
			continue;
		next.rank = rank(f, slot);
		if (next.rank >= second.rank)
			continue;
		second = next;
		if (second.rank < lowest.rank)
			swap(second, lowest);
	}
	f->runner_up = second.slot;
	return lowest.slot;
}

static u32 frugal_evict(struct cflru_policy *policy)
{
	struct frugal *f = to_frugal(policy);
	u32 victim = f->recency.tail;

	/* A cache that is not full is being emptied while I/O waits, so skip the ranking. */
	if (f->sample.count == policy->params.capacity) {
		victim = choose_victim(f);
		cflru_frugal_remember(&f->history, cflru_slot_block(policy->slots, victim),
				      &f->residents[victim].record, f->model.now);
	}
	frugal_remove(policy, victim);
	f->evicting = true;
	return victim;
}

/*
 * A write-back that no eviction caused is a flush or the age limit at work. They
 * take the longest dirty first, so they have reached all that is older than the
 * oldest still dirty, and would have reached evicted blocks of that age too.
 */
static void note_flush(struct frugal *f)
{
	const struct cflru_slots *slots = f->policy.slots;
	u32 oldest = slots->dirty.tail;

	if (oldest == CFLRU_NONE)
		f->model.flushed = f->model.now;
	else if (cflru_slot_is_resident(slots, oldest))
		f->model.flushed = f->residents[oldest].dirtied;
}

static void frugal_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	bool dirty = cflru_slot_is_dirty(policy->slots, slot);
	struct frugal *f = to_frugal(policy);

	set_dirty(f, &f->residents[slot], dirty);
	if (!dirty && !f->evicting)
		note_flush(f);
}

const struct cflru_policy_type cflru_policy_frugal = {
	.name = "frugal",
	.size = sizeof(struct frugal),
	.init = frugal_init,
	.hit = frugal_hit,
	.evict = frugal_evict,
	.insert = frugal_insert,
	.remove = frugal_remove,
	.dirty_changed = frugal_dirty_changed,
};
