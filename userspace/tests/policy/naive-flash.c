// SPDX-License-Identifier: GPL-2.0-only
/* Naive models of the flash-aware policies. */
#include "lib/random.h"
#include "naive.h"

static void cflru_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	if (naive_is_full(m))
		naive_evict(m, naive_oldest_clean(m, FIRST, m->window) ?: m->order[0], NOWHERE);
	naive_move(m, e, FIRST);
}

static void dch_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	e->marked = true;
	naive_move(m, e, FIRST);
}

static void dch_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	s64 i;

	if (naive_is_full(m)) {
		while (m->order[0]->marked) {
			m->order[0]->marked = false;
			for (i = 1; i < m->window; i++)
				swap(m->order[i - 1], m->order[i]);
		}
		naive_evict(m, m->order[0], NOWHERE);
	}
	naive_move(m, e, FIRST);
}

static struct naive_entry *second_chance(struct naive *m, enum naive_list list)
{
	for (;;) {
		struct naive_entry *tail = naive_oldest(m, list);

		if (!tail || !tail->dirty || tail->marked)
			return tail;
		tail->marked = true;
		naive_move(m, tail, list);
	}
}

static void wsr_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	if (naive_is_full(m))
		naive_evict(m, second_chance(m, FIRST), NOWHERE);
	naive_move(m, e, FIRST);
}

static void ccf_miss(struct naive *m, struct naive_entry *e, bool write)
{
	struct naive_entry *victim = naive_oldest(m, FIRST);

	if (naive_is_full(m)) {
		if (!victim)
			while ((victim = second_chance(m, SECOND)) && !victim->dirty)
				naive_move(m, victim, FIRST);
		naive_evict(m, victim ?: naive_oldest(m, FIRST), NOWHERE);
	}
	naive_move(m, e, write ? SECOND : FIRST);
}

static void ccf_upset(struct naive *m, struct naive_entry *e)
{
	if (e->list == FIRST && e->dirty)
		naive_move(m, e, SECOND);
}

static void ad_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	enum naive_list list = naive_count(m, FIRST) * 10 > m->params.capacity ? FIRST : SECOND;

	if (naive_is_full(m))
		naive_evict(m, naive_oldest_clean(m, list, U32_MAX) ?: second_chance(m, list),
			    NOWHERE);
	naive_move(m, e, FIRST);
}

/* cfdc: SECOND is the window. Returns the first of @group to join after @time, or NULL. */
static struct naive_entry *next_in_group(const struct naive *m, u32 group, u64 time)
{
	struct naive_entry *e, *next = NULL;
	u32 i;

	for (i = 0; (e = m->order[i]); i++)
		if (e->block / 64 == group && e->joined > time &&
		    (!next || e->joined < next->joined))
			next = e;
	return next;
}

/* Has @e join or leave its group, to suit its list and state. */
static void cfdc_regroup(struct naive *m, struct naive_entry *e)
{
	struct naive_entry *mate = next_in_group(m, e->block / 64, 0);

	if (e->list == SECOND && e->dirty) {
		e->born = mate ? mate->born : m->clock;
		e->joined = ++m->clock;
	} else {
		e->joined = 0;
	}
	if (!next_in_group(m, m->draining, 0))
		m->draining = CFLRU_NONE;
}

static void cfdc_demote(struct naive *m)
{
	struct naive_entry *e = naive_oldest(m, FIRST);

	if (naive_count(m, FIRST) <= m->params.capacity - m->window)
		return;
	e->list = SECOND;
	cfdc_regroup(m, e);
}

static void cfdc_promote(struct naive *m)
{
	u32 count = naive_count(m, SECOND);

	if (count <= m->window)
		return;
	m->order[count - 1]->list = FIRST;
	cfdc_regroup(m, m->order[count - 1]);
}

static void cfdc_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	struct naive_entry *mate;
	u32 i;

	if (e->joined) {
		for (i = 0; (mate = m->order[i]); i++)
			if (mate->block / 64 == e->block / 64)
				mate->born = m->clock;
		m->clock++;
	}
	naive_move(m, e, FIRST);
	cfdc_regroup(m, e);
	cfdc_demote(m);
}

static double cfdc_priority(const struct naive *m, u32 group)
{
	const struct naive_entry *next, *e = next_in_group(m, group, 0);
	u32 size = 1, spread = 0;

	for (; (next = next_in_group(m, group, e->joined)); e = next, size++)
		spread += abs((int)next->block - (int)e->block);
	return max(spread, 1U) / (double)((m->clock - e->born) * size * size);
}

static struct naive_entry *cfdc_dirty_victim(struct naive *m)
{
	struct naive_entry *best = NULL;
	double lowest = 0;
	u32 group;

	if (m->draining != CFLRU_NONE)
		return next_in_group(m, m->draining, 0);

	for (group = 0; group < RIG_BLOCKS / 64; group++) {
		struct naive_entry *e = next_in_group(m, group, 0);
		double priority = e ? cfdc_priority(m, group) : 0;

		if (e &&
		    (!best || priority < lowest || (priority == lowest && e->born < best->born))) {
			best = e;
			lowest = priority;
			m->draining = group;
		}
	}
	return best ?: m->order[0];
}

static void cfdc_miss(struct naive *m, struct naive_entry *e, bool write)
{
	struct naive_entry *victim;
	int i;

	if (naive_is_full(m)) {
		for (i = 0; i < 4; i++) {
			cfdc_promote(m);
			cfdc_demote(m);
		}
		victim = naive_oldest_clean(m, SECOND, U32_MAX) ?: cfdc_dirty_victim(m);
		naive_evict(m, victim, NOWHERE);
		cfdc_regroup(m, victim);
	}
	cfdc_hit(m, e, write);
}

static u64 watt_now(const struct naive *m)
{
	return 1 + m->misses / max(m->params.capacity / 4, 1U);
}

static void watt_hit(struct naive *m, struct naive_entry *e, bool write)
{
	int log, i;

	for (log = 0; log <= write; log++) {
		if (e->epochs[log][0] == watt_now(m))
			continue;
		for (i = log ? 3 : 7; i; i--)
			e->epochs[log][i] = e->epochs[log][i - 1];
		e->epochs[log][0] = watt_now(m);
	}
}

/* In tenths, with 24 binary places. */
static u64 watt_worth(const struct naive *m, const u64 *epochs)
{
	u64 i, best = 0;

	for (i = 1; i <= 8 && epochs[i - 1]; i++) {
		u64 rate = ((i == 1 ? 1 : 10 * i) << 24) / (watt_now(m) - epochs[i - 1] + 1);

		best = max(best, rate);
	}
	return min(best, 10ULL << 24);
}

static struct naive_entry *watt_at(const struct naive *m, u32 place)
{
	struct naive_entry *e;
	u32 i;

	for (i = 0; (e = m->order[i]); i++)
		if (e->place == place)
			return e;
	return NULL;
}

/* The block in the last place takes that of one that has left. */
static void watt_upset(struct naive *m, struct naive_entry *e)
{
	if (e->list == NOWHERE && e->place != m->length)
		watt_at(m, m->length)->place = e->place;
}

static void watt_evict(struct naive *m)
{
	struct naive_entry *victim = NULL;
	u64 lowest = 0;
	int i;

	for (i = 0; i < 8; i++) {
		struct naive_entry *e = watt_at(m, cflru_random_below(&m->random, m->length));
		u64 worth = watt_worth(m, e->epochs[0]) +
			    m->params.write_cost * watt_worth(m, e->epochs[1]);

		if (!victim || worth < lowest) {
			victim = e;
			lowest = worth;
		}
	}
	naive_evict(m, victim, NOWHERE);
	watt_upset(m, victim);
}

static void watt_miss(struct naive *m, struct naive_entry *e, bool write)
{
	if (naive_is_full(m))
		watt_evict(m);
	memset(e->epochs, 0, sizeof(e->epochs));
	e->place = m->length;
	naive_move(m, e, FIRST);
	watt_hit(m, e, write);
}

const struct naive_rules naive_flash[] = {
	{ .name = "cflru", .hit = naive_hit_first, .miss = cflru_miss },
	{ .name = "dch-cflru", .hit = dch_hit, .miss = dch_miss },
	{ .name = "lru-wsr", .hit = naive_hit_first, .miss = wsr_miss },
	{ .name = "ccf-lru", .hit = naive_hit_second, .miss = ccf_miss, .upset = ccf_upset },
	{ .name = "ad-lru", .hit = naive_hit_second, .miss = ad_miss },
	{ .name = "cfdc", .hit = cfdc_hit, .miss = cfdc_miss, .upset = cfdc_regroup },
	{ .name = "watt", .hit = watt_hit, .miss = watt_miss, .upset = watt_upset },
	{},
};
