// SPDX-License-Identifier: GPL-2.0-only
/* Naive models of the policies that do not look at what is dirty. */
#include "naive.h"

static void lru_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	if (naive_is_full(m))
		naive_evict(m, naive_oldest(m, FIRST), NOWHERE);
	naive_move(m, e, FIRST);
}

static void count_hit(struct naive *m __always_unused, struct naive_entry *e,
		      bool write __always_unused)
{
	e->count++;
}

static struct naive_entry *lowest_count(const struct naive *m)
{
	struct naive_entry *e, *lowest = naive_oldest(m, FIRST);
	u32 i;

	for (i = 0; (e = m->order[i]); i++)
		if (e->list == FIRST && e->count < lowest->count)
			lowest = e;
	return lowest;
}

static void lfu_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	e->count++;
	naive_move(m, e, FIRST);
}

static void lfu_miss(struct naive *m, struct naive_entry *e, bool write)
{
	if (naive_is_full(m))
		naive_evict(m, lowest_count(m), NOWHERE);
	e->count = 0;
	lfu_hit(m, e, write);
}

static u32 history(const struct naive *m)
{
	return m->params.history == CFLRU_AUTO ? 4 * m->params.capacity : m->params.history;
}

static void nhit_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	e->count = e->list == FIRST_GHOSTS ? e->count + 1 : 1;
	if (e->count < m->params.threshold) {
		naive_evict(m, e, FIRST_GHOSTS);
	} else {
		if (naive_is_full(m))
			naive_evict(m, lowest_count(m), FIRST_GHOSTS);
		naive_move(m, e, FIRST);
	}
	naive_trim(m, FIRST_GHOSTS, history(m));
}

static void twoq_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	if (e->list == SECOND)
		naive_move(m, e, SECOND);
}

static void twoq_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	u32 kin = max(m->params.capacity / 4, 1U), kout = max(m->params.capacity / 2, 1U);

	if (naive_is_full(m)) {
		if (naive_count(m, FIRST) > kin || !naive_count(m, SECOND))
			naive_evict(m, naive_oldest(m, FIRST), FIRST_GHOSTS);
		else
			naive_evict(m, naive_oldest(m, SECOND), NOWHERE);
	}
	naive_move(m, e, e->list == FIRST_GHOSTS ? SECOND : FIRST);
	naive_trim(m, FIRST_GHOSTS, kout);
}

static void arc_replace(struct naive *m, bool in_b2)
{
	s64 t1 = naive_count(m, FIRST);

	if (!naive_is_full(m))
		return;
	if (t1 && (t1 > m->target || (in_b2 && t1 == m->target) || !naive_count(m, SECOND)))
		naive_evict(m, naive_oldest(m, FIRST), FIRST_GHOSTS);
	else
		naive_evict(m, naive_oldest(m, SECOND), SECOND_GHOSTS);
}

static void arc_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	s64 c = m->params.capacity, t1 = naive_count(m, FIRST);
	s64 b1 = naive_count(m, FIRST_GHOSTS), b2 = naive_count(m, SECOND_GHOSTS);

	if (e->list != NOWHERE) {
		m->target += e->list == FIRST_GHOSTS ? max(b2 / b1, 1) : -max(b1 / b2, 1);
		m->target = clamp_t(s64, m->target, 0, c);
		arc_replace(m, e->list == SECOND_GHOSTS);
		naive_move(m, e, SECOND);
		return;
	}

	if (t1 == c) {
		naive_evict(m, naive_oldest(m, FIRST), NOWHERE);
	} else {
		if (t1 + b1 == c)
			naive_trim(m, FIRST_GHOSTS, b1 - 1);
		else if (m->length == 2 * c)
			naive_trim(m, SECOND_GHOSTS, b2 - 1);
		arc_replace(m, false);
	}
	naive_move(m, e, FIRST);
}

/* In 65536ths of a block. */
static void larc_adapt(struct naive *m, bool hit)
{
	s64 c = m->params.capacity * 65536LL, limit = m->target ?: c / 10;

	limit += hit ? -(c * 65536 / (c - limit)) : c * 65536 / limit;
	m->target = clamp_t(s64, limit, c / 10, c - c / 10);
	naive_trim(m, FIRST_GHOSTS, max(m->target / 65536, 1));
}

static void larc_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	naive_move(m, e, FIRST);
	larc_adapt(m, true);
}

static void larc_miss(struct naive *m, struct naive_entry *e, bool write)
{
	if (e->list == FIRST_GHOSTS)
		lru_miss(m, e, write);
	else
		naive_evict(m, e, FIRST_GHOSTS);
	larc_adapt(m, false);
}

static void mru_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	if (naive_is_full(m))
		naive_evict(m, m->order[m->length - 1], NOWHERE);
	naive_move(m, e, FIRST);
}

static void lru_k_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	u32 i;

	for (i = CFLRU_MAX_K - 1; i; i--)
		e->times[i] = e->times[i - 1];
	e->times[0] = ++m->clock;
	naive_move(m, e, FIRST);
}

static void lru_k_miss(struct naive *m, struct naive_entry *e, bool write)
{
	struct naive_entry *other, *victim = naive_oldest(m, FIRST);
	u32 i, kth = m->params.k - 1;

	for (i = 0; (other = m->order[i]); i++)
		if (other->list == FIRST && other->times[kth] < victim->times[kth])
			victim = other;
	if (naive_is_full(m))
		naive_evict(m, victim, FIRST_GHOSTS);
	if (e->list == NOWHERE)
		memset(e->times, 0, sizeof(e->times));
	lru_k_hit(m, e, write);
	naive_trim(m, FIRST_GHOSTS, history(m));
}

const struct naive_rules naive_classic[] = {
	{ .name = "lru", .hit = naive_hit_first, .miss = lru_miss },
	{ .name = "fifo", .hit = count_hit, .miss = lru_miss },
	{ .name = "lfu", .hit = lfu_hit, .miss = lfu_miss },
	{ .name = "nhit", .hit = count_hit, .miss = nhit_miss },
	{ .name = "2q", .hit = twoq_hit, .miss = twoq_miss },
	{ .name = "arc", .hit = naive_hit_second, .miss = arc_miss },
	{ .name = "larc", .hit = larc_hit, .miss = larc_miss },
	{ .name = "mru", .hit = naive_hit_first, .miss = mru_miss },
	{ .name = "lru-k", .hit = lru_k_hit, .miss = lru_k_miss },
	{},
};
