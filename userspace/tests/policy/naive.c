// SPDX-License-Identifier: GPL-2.0-only
#include "naive.h"
#include "tests/support/unit.h"

static const struct naive_rules *find_rules(const char *name)
{
	static const struct naive_rules *const tables[] = { naive_classic, naive_flash,
							    naive_clocks, naive_lirs };
	const struct naive_rules *rules;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(tables); i++)
		for (rules = tables[i]; rules->name; rules++)
			if (!strcmp(rules->name, name))
				return rules;
	return NULL;
}

struct naive *naive_create(struct cflru_params params)
{
	struct naive *m = calloc(1, sizeof(*m));
	u32 i, percent = params.window == CFLRU_AUTO ? 25 : params.window;

	assert_non_null(m);
	m->rules = find_rules(params.policy->name);
	assert_non_null(m->rules);
	m->params = params;
	m->window = DIV_ROUND_UP(params.capacity * percent, 100);
	m->direction = 1;
	m->draining = CFLRU_NONE;
	for (i = 0; i < RIG_BLOCKS; i++)
		m->entries[i] = (struct naive_entry){ .block = i, .list = NOWHERE };
	return m;
}

u32 naive_count(const struct naive *m, enum naive_list list)
{
	struct naive_entry *e;
	u32 i, count = 0;

	for (i = 0; (e = m->order[i]); i++)
		count += e->list == list;
	return count;
}

bool naive_is_full(const struct naive *m)
{
	return naive_count(m, FIRST) + naive_count(m, SECOND) == m->params.capacity;
}

struct naive_entry *naive_oldest(const struct naive *m, enum naive_list list)
{
	struct naive_entry *e;
	u32 i;

	for (i = 0; (e = m->order[i]); i++)
		if (e->list == list)
			return e;
	return NULL;
}

struct naive_entry *naive_oldest_clean(const struct naive *m, enum naive_list list, u32 window)
{
	struct naive_entry *e;
	u32 i, seen = 0;

	for (i = 0; (e = m->order[i]); i++)
		if (e->list == list && seen++ < window && !e->dirty)
			return e;
	return NULL;
}

void naive_move(struct naive *m, struct naive_entry *e, enum naive_list list)
{
	u32 i, kept = 0;

	for (i = 0; i < m->length; i++)
		if (m->order[i] != e)
			m->order[kept++] = m->order[i];
	if (list != NOWHERE)
		m->order[kept++] = e;
	m->order[kept] = NULL;
	m->length = kept;
	e->list = list;
}

void naive_evict(struct naive *m, struct naive_entry *e, enum naive_list to)
{
	if (e->dirty)
		m->period_cost += m->params.write_cost;
	m->gone = e->block;
	naive_move(m, e, to);
}

void naive_trim(struct naive *m, enum naive_list list, u32 count)
{
	while (naive_count(m, list) > count)
		naive_move(m, naive_oldest(m, list), NOWHERE);
}

void naive_hit_first(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	e->marked = false;
	naive_move(m, e, FIRST);
}

void naive_hit_second(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	e->marked = false;
	naive_move(m, e, SECOND);
}

static void climb(struct naive *m)
{
	s64 step = max(m->params.capacity / 20, 1U);

	if (m->references > 1000 && m->period_cost > m->last_cost)
		m->direction = -m->direction;
	m->window = clamp_t(s64, m->window + m->direction * step, 0, m->params.capacity);
	m->last_cost = m->period_cost;
	m->period_cost = 0;
}

static void reference(struct naive *m, struct naive_entry *e, bool write)
{
	if (e->list <= SECOND) {
		e->dirty |= write;
		m->rules->hit(m, e, write);
	} else {
		e->dirty = write;
		e->marked = false;
		m->misses++;
		m->period_cost += !write;
		m->rules->miss(m, e, write);
	}
	if (++m->references % 1000 == 0 && m->params.window == CFLRU_AUTO)
		climb(m);
}

static void upset(struct naive *m, struct naive_entry *e, enum rig_action action)
{
	bool dirty = action == RIG_REDIRTY;

	if (e->list > SECOND || (action != RIG_DISCARD && e->dirty == dirty))
		return;
	e->dirty = dirty;
	if (action == RIG_DISCARD)
		naive_move(m, e, NOWHERE);
	if (m->rules->upset)
		m->rules->upset(m, e);
}

u32 naive_apply(struct naive *m, struct rig_step step)
{
	u32 i;

	m->gone = CFLRU_NONE;
	if (step.action <= RIG_WRITE)
		reference(m, &m->entries[step.block], step.action == RIG_WRITE);
	else if (step.action != RIG_FLUSH)
		upset(m, &m->entries[step.block], step.action);
	else
		for (i = 0; i < RIG_BLOCKS; i++)
			upset(m, &m->entries[i], RIG_CLEAN);
	return m->gone;
}
