// SPDX-License-Identifier: GPL-2.0-only
/*
 * Naive models of lirs and lirs-wsr, with the paper's stack and its pruning. FIRST is
 * the queue of resident HIR blocks, and SECOND holds the LIR blocks.
 */
#include "naive.h"

/* Returns whether @e was in the stack. */
static bool unstack(struct naive *m, const struct naive_entry *e)
{
	u32 i, height = m->height;

	m->height = 0;
	for (i = 0; i < height; i++)
		if (m->stack[i] != e)
			m->stack[m->height++] = m->stack[i];
	return m->height < height;
}

static bool to_top(struct naive *m, struct naive_entry *e)
{
	bool was_in_stack = unstack(m, e);

	m->stack[m->height++] = e;
	return was_in_stack;
}

static void prune(struct naive *m)
{
	while (m->height && m->stack[0]->list != SECOND)
		unstack(m, m->stack[0]);
}

static void reference(struct naive *m, struct naive_entry *e, bool lir, bool wsr)
{
	u32 limit = m->params.capacity - max(m->params.capacity / 100, 1U);

	lir |= to_top(m, e) && e->list != NOWHERE;
	e->marked = false;
	naive_move(m, e, lir || naive_count(m, SECOND) < limit ? SECOND : FIRST);
	prune(m);
	while (naive_count(m, SECOND) > limit) {
		struct naive_entry *bottom = m->stack[0];

		if (wsr && bottom->dirty && !bottom->marked) {
			bottom->marked = true;
			to_top(m, bottom);
		} else {
			naive_move(m, bottom, FIRST);
		}
		prune(m);
	}
}

static void admit(struct naive *m, struct naive_entry *e, bool lir, bool wsr)
{
	if (naive_is_full(m))
		naive_evict(m, naive_oldest(m, FIRST), FIRST_GHOSTS);
	reference(m, e, lir, wsr);
	naive_trim(m, FIRST_GHOSTS, m->params.capacity);
}

static void lirs_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	reference(m, e, false, false);
}

static void lirs_miss(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	admit(m, e, false, false);
}

static void wsr_hit(struct naive *m, struct naive_entry *e, bool write __always_unused)
{
	reference(m, e, false, true);
}

static void wsr_miss(struct naive *m, struct naive_entry *e, bool write)
{
	admit(m, e, write, true);
}

static void lirs_upset(struct naive *m, struct naive_entry *e __always_unused)
{
	prune(m);
}

const struct naive_rules naive_lirs[] = {
	{ .name = "lirs", .hit = lirs_hit, .miss = lirs_miss, .upset = lirs_upset },
	{ .name = "lirs-wsr", .hit = wsr_hit, .miss = wsr_miss, .upset = lirs_upset },
	{},
};
