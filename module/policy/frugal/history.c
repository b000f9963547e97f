// SPDX-License-Identifier: GPL-2.0-only
/*
 * A set-associative table that knows a block by a 16-bit tag: 10 bytes a ghost,
 * where a list with an index takes 32. One unknown block in 8,000 is taken for
 * another, which at worst keeps it too long.
 */
#include "../../lib/random.h"
#include "history.h"

int cflru_frugal_history_init(struct frugal_history *history, struct cflru_arena *arena,
			      u32 nr_sets)
{
	history->nr_sets = nr_sets;
	history->sets = cflru_arena_alloc(arena, nr_sets, sizeof(*history->sets));
	return history->sets ? 0 : -ENOMEM;
}

static struct frugal_set *set_of(const struct frugal_history *history, u64 block)
{
	return &history->sets[reciprocal_scale(hash_64(block, 32), history->nr_sets)];
}

/* Another hash than the set's, so that blocks that share a set differ in it. */
static u16 tag_of(u64 block)
{
	return cflru_random(&block);
}

/* The way that is empty, or else the oldest for how often it was used. */
static u32 least_promising(const struct frugal_set *set, u32 now)
{
	u32 way, worst = 0, worst_age = 0, worst_weight = 1;

	for (way = 0; way < FRUGAL_WAYS; way++) {
		const struct frugal_record *record = &set->records[way];
		u32 age, weight;

		if (!record->uses)
			return way;
		age = frugal_age(now, record->used);
		weight = frugal_use_level(record) + 1;
		if (age * worst_weight > worst_age * weight) {
			worst = way;
			worst_age = age;
			worst_weight = weight;
		}
	}
	return worst;
}

void cflru_frugal_remember(struct frugal_history *history, u64 block,
			   const struct frugal_record *record, u32 now)
{
	struct frugal_set *set = set_of(history, block);
	u32 way = least_promising(set, now);

	set->tags[way] = tag_of(block);
	set->records[way] = *record;
}

struct frugal_record cflru_frugal_recall(struct frugal_history *history, u64 block)
{
	struct frugal_set *set = set_of(history, block);
	struct frugal_record record = {};
	u16 tag = tag_of(block);
	u32 way;

	for (way = 0; way < FRUGAL_WAYS; way++) {
		if (set->tags[way] == tag && set->records[way].uses) {
			swap(record, set->records[way]);
			break;
		}
	}
	return record;
}
