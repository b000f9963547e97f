// SPDX-License-Identifier: GPL-2.0-only
/*
 * DCH-CFLRU: a block enters cold, and a hit makes it hot. A hot tail, clean or
 * dirty, gets a second chance: it turns cold and moves to the head of the
 * window. The first cold tail is evicted.
 *
 *	head [ working ............ ] [ window ............ ] tail
 *
 * The boundary matters only when a block is evicted, and is put right then.
 */
#include "parts/window.h"

enum {
	HOT = BIT(0),
	IN_WINDOW = BIT(1),
};

struct dch {
	struct cflru_policy policy;
	struct cflru_window window;
	struct cflru_list working;
	struct cflru_list waning; /* the blocks in the window */
	u8 *flags;
};

static struct dch *to_dch(const struct cflru_policy *policy)
{
	return container_of(policy, struct dch, policy);
}

static int dch_init(struct cflru_policy *policy)
{
	struct dch *d = to_dch(policy);
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));

	d->flags = cflru_policy_per_slot(policy, sizeof(*d->flags));
	cflru_window_init(&d->window, &policy->params);
	cflru_list_init(&d->working, links);
	cflru_list_init(&d->waning, links);
	return links && d->flags ? 0 : -ENOMEM;
}

static void dch_remove(struct cflru_policy *policy, u32 slot)
{
	struct dch *d = to_dch(policy);

	cflru_list_del(d->flags[slot] & IN_WINDOW ? &d->waning : &d->working, slot);
}

static void grow_window(struct dch *d)
{
	u32 slot = cflru_list_pop_tail(&d->working);

	cflru_list_add_head(&d->waning, slot);
	d->flags[slot] |= IN_WINDOW;
}

static void shrink_window(struct dch *d)
{
	u32 slot = d->waning.head;

	cflru_list_del(&d->waning, slot);
	cflru_list_add_tail(&d->working, slot);
	d->flags[slot] &= ~IN_WINDOW;
}

static void add_to_head(struct dch *d, u32 slot, u8 flags)
{
	cflru_list_add_head(&d->working, slot);
	d->flags[slot] = flags;

	/* Keeping pace here leaves an eviction nothing to do, unless the size has changed. */
	if (d->working.count > d->policy.params.capacity - d->window.size)
		grow_window(d);
}

static u32 dch_evict(struct cflru_policy *policy)
{
	struct dch *d = to_dch(policy);
	u32 size = max(d->window.size, 1U); /* a window of 0 acts as one of 1 */
	u32 victim;

	while (d->waning.count > size)
		shrink_window(d);
	while (d->waning.count < size && d->working.count)
		grow_window(d);

	while (d->flags[d->waning.tail] & HOT) {
		d->flags[d->waning.tail] &= ~HOT;
		cflru_list_move_head(&d->waning, d->waning.tail);
	}

	victim = cflru_list_pop_tail(&d->waning);
	cflru_window_evicted(&d->window, cflru_slot_is_dirty(policy->slots, victim));
	return victim;
}

static void dch_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct dch *d = to_dch(policy);

	dch_remove(policy, slot);
	add_to_head(d, slot, HOT);
	cflru_window_referenced(&d->window, false);
}

static void dch_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct dch *d = to_dch(policy);

	add_to_head(d, slot, 0);
	cflru_window_referenced(&d->window, !write);
}

static u32 dch_window(const struct cflru_policy *policy)
{
	return to_dch(policy)->window.size;
}

static const char *dch_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_dch(policy)->flags[slot] & HOT ? "hot" : "cold";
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
