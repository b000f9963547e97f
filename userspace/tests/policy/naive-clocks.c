// SPDX-License-Identifier: GPL-2.0-only
/* Naive models of the policies in which a hit only marks or counts. */
#include "naive.h"

static void mark_hit(struct naive *m __always_unused, struct naive_entry *e,
		     bool write __always_unused)
{
	e->marked = true;
}

static void clock_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	while (naive_is_full(m)) {
		if (m->order[0]->marked)
			naive_hit_first(m, m->order[0], false);
		else
			naive_evict(m, m->order[0], NOWHERE);
	}
	naive_move(m, e, FIRST);
}

/* FIRST holds the unreferenced blocks, and SECOND the referenced. */
static void nru_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	naive_move(m, e, SECOND);
	if ((m->references + 1) % m->params.capacity == 0)
		while ((e = naive_oldest(m, SECOND)))
			naive_move(m, e, FIRST);
}

static void nru_miss(struct naive *m, struct naive_entry *e, bool write)
{
	enum naive_list list = naive_count(m, FIRST) ? FIRST : SECOND;

	if (naive_is_full(m))
		naive_evict(m, naive_oldest_clean(m, list, RIG_BLOCKS) ?: naive_oldest(m, list),
			    NOWHERE);
	nru_hit(m, e, write);
}

static void nru_upset(struct naive *m, struct naive_entry *e)
{
	naive_move(m, e, e->list);
}

static void adapt(struct naive *m, const struct naive_entry *e, s64 up, s64 down)
{
	if (e->list == FIRST_GHOSTS)
		m->target += max(up / naive_count(m, FIRST_GHOSTS), 1);
	else if (e->list == SECOND_GHOSTS)
		m->target -= max(down / naive_count(m, SECOND_GHOSTS), 1);
	m->target = clamp_t(s64, m->target, 0, m->params.capacity);
}

static void car_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	u32 c = m->params.capacity, b1, b2;

	while (naive_is_full(m)) {
		bool from_t1 = naive_count(m, FIRST) >= max(m->target, 1);
		struct naive_entry *head = naive_oldest(m, from_t1 ? FIRST : SECOND);

		if (head->marked)
			naive_hit_second(m, head, false);
		else
			naive_evict(m, head, from_t1 ? FIRST_GHOSTS : SECOND_GHOSTS);
	}

	b1 = naive_count(m, FIRST_GHOSTS);
	b2 = naive_count(m, SECOND_GHOSTS);
	if (e->list != NOWHERE)
		adapt(m, e, b2, b1);
	else if (naive_count(m, FIRST) + b1 == c)
		naive_trim(m, FIRST_GHOSTS, b1 - 1);
	else if (m->length == 2 * c)
		naive_trim(m, SECOND_GHOSTS, b2 - 1);
	naive_move(m, e, e->list == NOWHERE ? FIRST : SECOND);
}

static s64 count_term(const struct naive *m, bool long_term)
{
	u32 i, count = 0;

	for (i = 0; i < m->length; i++)
		count += m->order[i]->list <= SECOND && m->order[i]->long_term == long_term;
	return count;
}

static void cart_raise(struct naive *m)
{
	s64 c = m->params.capacity, t1 = naive_count(m, FIRST);

	if (naive_count(m, SECOND) + naive_count(m, SECOND_GHOSTS) + t1 - count_term(m, false) >= c)
		m->b1_target = min(m->b1_target + 1, 2 * c - t1);
}

static void cart_replace(struct naive *m)
{
	s64 c = m->params.capacity, b1 = naive_count(m, FIRST_GHOSTS);
	struct naive_entry *head;

	while ((head = naive_oldest(m, SECOND)) && head->marked) {
		naive_hit_first(m, head, false);
		cart_raise(m);
	}
	while ((head = naive_oldest(m, FIRST)) && (head->marked || head->long_term)) {
		if (head->marked) {
			naive_hit_first(m, head, false);
			head->long_term |= naive_count(m, FIRST) >= min(m->target + 1, b1);
		} else {
			naive_move(m, head, SECOND);
			m->b1_target = max(m->b1_target - 1, c - naive_count(m, FIRST));
		}
	}
	if (naive_count(m, FIRST) >= max(m->target, 1))
		naive_evict(m, naive_oldest(m, FIRST), FIRST_GHOSTS);
	else
		naive_evict(m, naive_oldest(m, SECOND), SECOND_GHOSTS);
}

static void cart_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	enum naive_list origin = e->list;
	u32 b1, b2;

	if (naive_is_full(m))
		cart_replace(m);
	b1 = naive_count(m, FIRST_GHOSTS);
	b2 = naive_count(m, SECOND_GHOSTS);
	if (origin == NOWHERE && b1 + b2 == m->params.capacity + 1)
		naive_move(m,
			   naive_oldest(m, b1 > m->b1_target || !b2 ? FIRST_GHOSTS : SECOND_GHOSTS),
			   NOWHERE);

	adapt(m, e, count_term(m, false), count_term(m, true));
	e->long_term = origin != NOWHERE;
	naive_move(m, e, FIRST);
	if (origin == SECOND_GHOSTS)
		cart_raise(m);
}

/* One ring holds the cold blocks (FIRST), the hot ones (SECOND) and the ghosts. */
static void pro_adapt(struct naive *m, s64 change)
{
	s64 c = m->params.capacity, least = max(c / 100, 1);

	m->target = clamp_t(s64, (m->target ?: least) + change, least, max(c - least, 1));
}

static void pro_drop(struct naive *m, struct naive_entry *ghost)
{
	naive_move(m, ghost, NOWHERE);
	pro_adapt(m, -1);
}

static void pro_move(struct naive *m, struct naive_entry *e, enum naive_list list, bool on_test)
{
	e->marked = false;
	e->failed = false;
	e->on_test = on_test;
	naive_move(m, e, list);
}

/* Ends the tests that lie before the first hot block, and returns that or NULL. */
static struct naive_entry *pro_hot_hand(struct naive *m)
{
	struct naive_entry *e, *hot = naive_oldest(m, SECOND);
	u32 i = 0;

	while (hot && (e = m->order[i]) != hot) {
		e->failed |= e->on_test;
		e->on_test = false;
		if (e->list == FIRST_GHOSTS)
			pro_drop(m, e);
		else
			i++;
	}
	return hot;
}

static void pro_promote(struct naive *m, struct naive_entry *e)
{
	pro_adapt(m, 1);
	pro_move(m, e, SECOND, false);
	while (naive_count(m, SECOND) > m->params.capacity - m->target) {
		while ((e = pro_hot_hand(m))->marked)
			pro_move(m, e, SECOND, false);
		pro_move(m, e, FIRST, false);
		pro_hot_hand(m);
	}
}

static void pro_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	while (naive_is_full(m)) {
		struct naive_entry *cold = naive_oldest(m, FIRST);

		if (cold->failed)
			pro_adapt(m, -1);
		if (cold->marked && cold->on_test) {
			pro_promote(m, cold);
		} else if (cold->marked) {
			pro_move(m, cold, FIRST, true);
		} else if (cold->on_test) {
			m->gone = cold->block;
			cold->list = FIRST_GHOSTS; /* in its place on the ring */
		} else {
			naive_evict(m, cold, NOWHERE);
		}
	}
	if (naive_count(m, FIRST_GHOSTS) > m->params.capacity)
		pro_drop(m, naive_oldest(m, FIRST_GHOSTS));
	if (e->list == FIRST_GHOSTS)
		pro_promote(m, e);
	else
		pro_move(m, e, FIRST, true);
}

static void s3_hit(struct naive *m __always_unused, struct naive_entry *e,
		   bool write __always_unused)
{
	e->count = min(e->count + 1, 3U);
}

static void s3_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	u32 main_size = m->params.capacity - max(m->params.capacity / 10, 1U);

	while (naive_is_full(m)) {
		bool from_main = naive_count(m, SECOND) > main_size;
		struct naive_entry *tail = naive_oldest(m, from_main ? SECOND : FIRST);

		if (tail->count > (from_main ? 0 : 1)) {
			tail->count = from_main ? tail->count - 1 : 0;
			naive_move(m, tail, SECOND);
		} else {
			naive_evict(m, tail, from_main ? NOWHERE : FIRST_GHOSTS);
		}
	}
	e->count = 0;
	naive_move(m, e, e->list == FIRST_GHOSTS ? SECOND : FIRST);
	naive_trim(m, FIRST_GHOSTS, max(main_size, 1U));
}

const struct naive_rules naive_clocks[] = {
	{ .name = "clock", .hit = mark_hit, .miss = clock_miss },
	{ .name = "nru", .hit = nru_hit, .miss = nru_miss, .upset = nru_upset },
	{ .name = "car", .hit = mark_hit, .miss = car_miss },
	{ .name = "cart", .hit = mark_hit, .miss = cart_miss },
	{ .name = "clock-pro", .hit = mark_hit, .miss = pro_miss },
	{ .name = "s3-fifo", .hit = s3_hit, .miss = s3_miss },
	{},
};
