// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFLRU (Park et al., CASES 2006): evict the clean block nearest the tail of
 * the LRU list if it lies within the window, else the tail.
 *
 * The LRU list is kept in two pieces. The search for a clean block moves each
 * dirty one that it passes from the first piece to the second, so it never
 * looks at a block twice, and the window needs no boundary of its own:
 *
 *	head [ recent ...................... ] [ passed ...... ] tail
 *
 * A passed block that a write-back turns clean keeps its place, and so comes
 * before any in the first piece. A heap finds the oldest of these. Its
 * logarithmic cost is paid once for such a write-back, and by nothing else.
 */
#include "heap.h"
#include "window.h"

struct cflru {
	struct cflru_policy policy;
	struct cflru_window window;
	struct cflru_list recent;
	struct cflru_list passed;
	struct cflru_heap cleaned;
	u32 *stamps; /* by slot: rises along the passed list, and is 0 off it */
	u32 last_stamp;
};

static struct cflru *to_cflru(const struct cflru_policy *policy)
{
	return container_of(policy, struct cflru, policy);
}

static int cflru_init(struct cflru_policy *policy)
{
	struct cflru *c = to_cflru(policy);
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	bool climbs = policy->params.window == CFLRU_AUTO;

	c->stamps = cflru_policy_per_slot(policy, sizeof(*c->stamps));
	if (!links || !c->stamps)
		return -ENOMEM;

	cflru_window_init(&c->window, &policy->params);
	cflru_list_init(&c->recent, links);
	cflru_list_init(&c->passed, links);
	return cflru_heap_init(&c->cleaned, &policy->arena, c->stamps, policy->dir->nr_slots,
			       climbs ? policy->params.capacity : c->window.size);
}

static void cflru_remove(struct cflru_policy *policy, u32 slot)
{
	struct cflru *c = to_cflru(policy);

	if (!c->stamps[slot]) {
		cflru_list_del(&c->recent, slot);
		return;
	}
	if (cflru_heap_has(&c->cleaned, slot))
		cflru_heap_del(&c->cleaned, slot);
	cflru_list_del(&c->passed, slot);
	c->stamps[slot] = 0;
}

static void pass_over_tail(struct cflru *c)
{
	u32 slot;

	if (unlikely(c->last_stamp == U32_MAX)) {
		c->last_stamp = 0;
		cflru_list_for_each(slot, &c->passed)
			c->stamps[slot] = ++c->last_stamp;
	}
	slot = cflru_list_pop_tail(&c->recent);
	cflru_list_add_head(&c->passed, slot);
	c->stamps[slot] = ++c->last_stamp;
}

static u32 choose_victim(struct cflru *c)
{
	/* A window that has shrunk may have left cleaned blocks outside. */
	while (c->cleaned.count && c->passed.count > c->window.size) {
		u32 slot = c->passed.head;

		cflru_remove(&c->policy, slot);
		cflru_list_add_tail(&c->recent, slot);
	}
	if (c->cleaned.count)
		return cflru_heap_min(&c->cleaned);

	while (c->recent.count && c->passed.count < c->window.size) {
		if (!cflru_dir_is_dirty(c->policy.dir, c->recent.tail))
			return c->recent.tail;
		pass_over_tail(c);
	}
	return c->passed.count ? c->passed.tail : c->recent.tail;
}

static u32 cflru_evict(struct cflru_policy *policy)
{
	struct cflru *c = to_cflru(policy);
	u32 victim = choose_victim(c);

	cflru_remove(policy, victim);
	cflru_window_evicted(&c->window, cflru_dir_is_dirty(policy->dir, victim));
	return victim;
}

static void cflru_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru *c = to_cflru(policy);

	cflru_remove(policy, slot);
	cflru_list_add_head(&c->recent, slot);
	cflru_window_referenced(&c->window, false);
}

static void cflru_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct cflru *c = to_cflru(policy);

	cflru_list_add_head(&c->recent, slot);
	cflru_window_referenced(&c->window, !write);
}

static void cflru_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	struct cflru *c = to_cflru(policy);

	if (!c->stamps[slot])
		return;
	if (cflru_dir_is_dirty(policy->dir, slot))
		cflru_heap_del(&c->cleaned, slot);
	else
		cflru_heap_add(&c->cleaned, slot);
}

static u32 cflru_window(const struct cflru_policy *policy)
{
	return to_cflru(policy)->window.size;
}

const struct cflru_policy_type cflru_policy_cflru = {
	.name = "cflru",
	.size = sizeof(struct cflru),
	.init = cflru_init,
	.hit = cflru_hit,
	.evict = cflru_evict,
	.insert = cflru_insert,
	.remove = cflru_remove,
	.dirty_changed = cflru_dirty_changed,
	.window = cflru_window,
};
