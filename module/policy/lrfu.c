// SPDX-License-Identifier: GPL-2.0-only
/*
 * LRFU (Lee et al., 2001): a reference is worth 1 when it is made, and half as much
 * after every 1 / lambda references to the cache. Evict the block whose references
 * since its arrival are worth the least together.
 *
 * All values decay alike, so their order changes only at a reference. The heap is
 * therefore ordered by a time: that at which the value will have decayed to 1.
 */
#include "../lib/heap.h"
#include "types.h"

/* Values have 16 binary places, and the arithmetic on them has 31. */
#define VALUE_PLACES 16
#define VALUE_ONE BIT(VALUE_PLACES)
#define PLACES 31
#define ONE BIT_ULL(PLACES)
#define LN_2 1488522236ULL

/* The next term of the series would be below the last place. */
#define SERIES_TERMS 10

struct lrfu {
	struct cflru_policy policy;
	struct cflru_heap heap;
	u32 *values; /* by slot: as of its last reference */
	u64 *used; /* by slot: the time of that reference */

	/* By slot, 96 bits: the time at which the value is 1, then the low half of @used. */
	u32 *ranks_high;
	u64 *ranks_low;

	u64 now; /* in references */
	u32 half_life;
};

static struct lrfu *to_lrfu(const struct cflru_policy *policy)
{
	return container_of(policy, struct lrfu, policy);
}

static int lrfu_init(struct cflru_policy *policy)
{
	struct lrfu *l = to_lrfu(policy);
	u32 lambda = policy->params.lambda;

	if (lambda == CFLRU_AUTO)
		l->half_life = policy->params.capacity;
	else
		l->half_life = lambda ? CFLRU_LAMBDA_ONE / lambda : U32_MAX;

	l->values = cflru_policy_per_slot(policy, sizeof(*l->values));
	l->used = cflru_policy_per_slot(policy, sizeof(*l->used));
	l->ranks_high = cflru_policy_per_slot(policy, sizeof(*l->ranks_high));
	l->ranks_low = cflru_policy_per_slot(policy, sizeof(*l->ranks_low));
	if (!l->values || !l->used || !l->ranks_high || !l->ranks_low ||
	    cflru_heap_init(&l->heap, &policy->arena, l->ranks_high, policy->slots->count,
			    policy->params.capacity))
		return -ENOMEM;
	l->heap.ties = l->ranks_low;
	return 0;
}

/* @value x 2^(-@age / @half_life). Whole halvings are a shift, and the rest is a series. */
static u32 decayed(u32 value, u64 age, u32 half_life)
{
	u32 rest, term;
	u64 halvings = div_u64_rem(age, half_life, &rest);
	u64 exponent = div_u64(rest * LN_2, half_life), factor = ONE;

	if (halvings >= 32)
		return 0;
	for (term = SERIES_TERMS; term; term--)
		factor = ONE - (u32)(exponent * factor >> PLACES) / term;
	return value * factor >> (PLACES + halvings);
}

/* @half_life x log2(@value), for a value of 1 or more. Each squaring gives a binary place. */
static u64 time_to_one(u32 value, u32 half_life)
{
	u64 mantissa = (u64)value << (PLACES - ilog2(value));
	u64 whole = ilog2(value) - VALUE_PLACES, fraction = 0;
	u32 places = fls(half_life), i;

	for (i = 0; i < places; i++) {
		u32 bit;

		mantissa = mantissa * mantissa >> PLACES;
		bit = mantissa >> (PLACES + 1);
		mantissa >>= bit;
		fraction = fraction << 1 | bit;
	}
	return whole * half_life + (fraction * half_life >> places);
}

/* Adds this reference to @earlier, which is what those before it are worth now. */
static void add_reference(struct lrfu *l, u32 slot, u32 earlier)
{
	u32 value = min_t(u64, (u64)earlier + VALUE_ONE, U32_MAX);
	u64 due = l->now + (earlier ? time_to_one(value, l->half_life) : 0);

	l->values[slot] = value;
	l->used[slot] = l->now;
	l->ranks_high[slot] = due >> 32;
	l->ranks_low[slot] = due << 32 | (u32)l->now;
	l->now++;
}

static void lrfu_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct lrfu *l = to_lrfu(policy);

	add_reference(l, slot, decayed(l->values[slot], l->now - l->used[slot], l->half_life));
	cflru_heap_update(&l->heap, slot);
}

static u32 lrfu_evict(struct cflru_policy *policy)
{
	struct lrfu *l = to_lrfu(policy);
	u32 victim = cflru_heap_min(&l->heap);

	cflru_heap_del(&l->heap, victim);
	return victim;
}

static void lrfu_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct lrfu *l = to_lrfu(policy);

	add_reference(l, slot, 0);
	cflru_heap_add(&l->heap, slot);
}

static void lrfu_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_heap_del(&to_lrfu(policy)->heap, slot);
}

const struct cflru_policy_type cflru_policy_lrfu = {
	.name = "lrfu",
	.size = sizeof(struct lrfu),
	.init = lrfu_init,
	.hit = lrfu_hit,
	.evict = lrfu_evict,
	.insert = lrfu_insert,
	.remove = lrfu_remove,
};
