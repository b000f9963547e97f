// SPDX-License-Identifier: GPL-2.0-only
/*
 * DCH-CFLRU: a block enters cold, and a hit makes it hot. A hot tail, clean or
 * dirty, gets a second chance: it turns cold and moves to the head of the
 * window. The first cold tail is evicted.
 *
 *	head [ working ............ ] [ window ............ ] tail
 *
 * A hot block is one with a chance. The boundary matters only when a block is evicted.
 */
#include "parts/queue.h"
#include "parts/window.h"

struct dch {
	struct cflru_policy policy;
	struct cflru_window window;
	struct cflru_bundles bundles;
	struct cflru_queue working;
	struct cflru_queue waning; /* the blocks in the window */
};

static struct dch *to_dch(const struct cflru_policy *policy)
{
	return container_of(policy, struct dch, policy);
}

static int dch_init(struct cflru_policy *policy)
{
	struct dch *d = to_dch(policy);

	cflru_window_init(&d->window, &policy->params);
	if (cflru_bundles_init(&d->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	cflru_queue_init(&d->working, &d->bundles);
	cflru_queue_init(&d->waning, &d->bundles);
	return 0;
}

static void dch_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_dch(policy)->bundles, slot);
}

/* A window of 0 acts as one of 1. */
static u32 waning_size(const struct dch *d)
{
	return max(d->window.size, 1U);
}

/* Keeping pace at each reference leaves an eviction from a full cache nothing to move. */
static void move_boundary(struct dch *d)
{
	u32 size = waning_size(d), rest = d->policy.params.capacity - size;

	if (d->working.count > rest)
		cflru_queue_advance(&d->working, &d->waning, d->working.count - rest);
	else if (d->waning.count > size)
		cflru_queue_retreat(&d->waning, &d->working, d->waning.count - size);
}

static u32 dch_evict(struct cflru_policy *policy)
{
	struct dch *d = to_dch(policy);
	u32 lacking = min(waning_size(d) - d->waning.count, d->working.count);
	u32 victim;

	if (lacking)
		cflru_queue_advance(&d->working, &d->waning, lacking);
	cflru_queue_turn(&d->waning);
	victim = cflru_queue_pop(&d->waning);
	cflru_window_evicted(&d->window, cflru_slot_is_dirty(policy->slots, victim));
	return victim;
}

static void dch_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct dch *d = to_dch(policy);

	dch_remove(policy, slot);
	cflru_queue_add(&d->working, slot, 1);
	cflru_window_referenced(&d->window, false);
	move_boundary(d);
}

static void dch_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct dch *d = to_dch(policy);

	cflru_queue_add(&d->working, slot, 0);
	cflru_window_referenced(&d->window, !write);
	move_boundary(d);
}

static u32 dch_window(const struct cflru_policy *policy)
{
	return to_dch(policy)->window.size;
}

static const char *dch_list_name(const struct cflru_policy *policy, u32 slot)
{
	return cflru_marks(&to_dch(policy)->bundles, slot) ? "hot" : "cold";
}

const struct cflru_policy_type cflru_policy_dch_cflru = {
	.name = "dch-cflru",
	.size = sizeof(struct dch),
	.init = dch_init,
	.hit = dch_hit,
	.evict = dch_evict,
	.insert = dch_insert,
	.remove = dch_remove,
	.window = dch_window,
	.list_name = dch_list_name,
};
