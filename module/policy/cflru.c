// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFLRU (Park et al., CASES 2006): evict the clean block nearest the tail of
 * the LRU list if it lies within the window, else the tail.
 */
#include "parts/clean-first.h"
#include "parts/window.h"

struct cflru {
	struct cflru_policy policy;
	struct cflru_window window;
	struct cflru_bundles bundles;
	struct cflru_clean_first list;
};

static struct cflru *to_cflru(const struct cflru_policy *policy)
{
	return container_of(policy, struct cflru, policy);
}

static int cflru_init(struct cflru_policy *policy)
{
	struct cflru *c = to_cflru(policy);

	cflru_window_init(&c->window, &policy->params);
	if (cflru_bundles_init(&c->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	return cflru_clean_first_init(&c->list, policy, &c->bundles);
}

static void cflru_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cflru *c = to_cflru(policy);

	cflru_clean_first_del(&c->list, slot);
	cflru_clean_first_add(&c->list, slot, 0);
	cflru_window_referenced(&c->window, false);
}

static u32 cflru_evict(struct cflru_policy *policy)
{
	struct cflru *c = to_cflru(policy);
	u32 victim = cflru_clean_first_find(&c->list, c->window.size);

	if (victim == CFLRU_NONE)
		victim = cflru_queue_tail(&c->list.queue);
	cflru_clean_first_del(&c->list, victim);
	cflru_window_evicted(&c->window, cflru_slot_is_dirty(policy->slots, victim));
	return victim;
}

static void cflru_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct cflru *c = to_cflru(policy);

	cflru_clean_first_add(&c->list, slot, 0);
	cflru_window_referenced(&c->window, !write);
}

static void cflru_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_del(&to_cflru(policy)->list, slot);
}

static void cflru_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	cflru_clean_first_changed(&to_cflru(policy)->list, slot);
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
