// SPDX-License-Identifier: GPL-2.0-only
/*
 * CCF-LRU (Li et al., 2009): cold clean blocks go first. A block that was read
 * once is on the cold-clean list, and every other on the mixed list. When the
 * first is empty, a scan of the second refills it with the clean blocks that it
 * meets on its way to a dirty one that has had its second chance.
 *
 * Sorting the scanned blocks onto two lists would take a step for each. So the
 * lists share one queue, in which a mark tells the cold-clean blocks from the others.
 */
#include "parts/queue.h"

/* No block has more than one chance, which leaves the upper bit of their number free. */
#define CHANCE 1U
#define COLD 2U
#define CLEAN CFLRU_BARRED

struct ccf {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_queue queue;
	u32 cold_from; /* no older bundle has a cold block; CFLRU_NONE if none has */
};

static struct ccf *to_ccf(const struct cflru_policy *policy)
{
	return container_of(policy, struct ccf, policy);
}

static void ccf_dissolving(struct cflru_queue *queue, u32 id)
{
	struct ccf *c = container_of(queue, struct ccf, queue);
	struct cflru_link link = queue->list.links[id];

	if (c->cold_from == id)
		c->cold_from = c->bundles.all[id].count ? link.older : link.newer;
}

static int ccf_init(struct cflru_policy *policy)
{
	struct ccf *c = to_ccf(policy);

	if (cflru_bundles_init(&c->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	cflru_queue_init(&c->queue, &c->bundles);
	c->queue.dissolving = ccf_dissolving;
	c->cold_from = CFLRU_NONE;
	return 0;
}

static inline void add(struct ccf *c, u32 slot, u32 marks)
{
	cflru_queue_add(&c->queue, slot, marks);
	if ((marks & COLD) && c->cold_from == CFLRU_NONE)
		c->cold_from = c->queue.list.head;
}

static void ccf_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_ccf(policy)->bundles, slot);
}

static void ccf_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	ccf_remove(policy, slot);
	add(to_ccf(policy), slot, CHANCE | cflru_barred_if_clean(policy->slots, slot));
}

static u32 oldest_cold(struct ccf *c)
{
	const struct cflru_bundle *all = c->bundles.all;
	u32 id = c->cold_from;

	while (id != CFLRU_NONE && !all[id].chances_high)
		id = c->queue.list.links[id].newer;
	c->cold_from = id;
	return id == CFLRU_NONE ? CFLRU_NONE : cflru_bundle_oldest(&all[id], all[id].chances_high);
}

/* For a scan that has gone once around. With no dirty block, all are cold by now. */
static u32 oldest_dirty_or_tail(const struct ccf *c)
{
	u32 id;

	cflru_list_for_each(id, &c->queue.list) {
		const struct cflru_bundle *bundle = &c->bundles.all[id];

		if (bundle->members != bundle->barred)
			return cflru_bundle_oldest(bundle, bundle->members ^ bundle->barred);
	}
	return cflru_queue_tail(&c->queue);
}

/* Scans the bundles that hold no victim. Returns the last of them, or CFLRU_NONE. */
static u32 scan_bundles(struct ccf *c)
{
	u32 id, last = CFLRU_NONE, cold_from = CFLRU_NONE;

	cflru_list_for_each(id, &c->queue.list) {
		struct cflru_bundle *bundle = &c->bundles.all[id];

		if ((bundle->chances_low | bundle->barred) != bundle->members)
			break;
		bundle->chances_low &= bundle->barred;
		bundle->chances_high = bundle->barred;
		if (cold_from == CFLRU_NONE && bundle->barred)
			cold_from = id;
		last = id;
	}
	c->cold_from = cold_from;
	return last;
}

/* No block is cold. Returns the victim. */
static u32 scan(struct ccf *c)
{
	u32 last = scan_bundles(c);

	if (last == c->queue.list.head)
		return oldest_dirty_or_tail(c);
	if (last != CFLRU_NONE)
		cflru_queue_rotate(&c->queue, last);

	for (;;) {
		u32 slot = cflru_queue_tail(&c->queue), marks = cflru_marks(&c->bundles, slot);

		if (!marks)
			return slot;
		cflru_queue_del(&c->bundles, slot);
		add(c, slot, marks & CLEAN ? marks | COLD : 0);
	}
}

static u32 ccf_evict(struct cflru_policy *policy)
{
	struct ccf *c = to_ccf(policy);
	u32 victim = oldest_cold(c);

	if (victim == CFLRU_NONE)
		victim = scan(c);
	ccf_remove(policy, victim);
	return victim;
}

static void ccf_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	bool dirty = cflru_slot_is_dirty(policy->slots, slot);

	add(to_ccf(policy), slot, dirty ? CHANCE : CHANCE | CLEAN | COLD);
}

static void ccf_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	struct ccf *c = to_ccf(policy);
	u32 marks = cflru_marks(&c->bundles, slot);

	if (!(marks & COLD)) {
		cflru_toggle_barred(&c->bundles, slot);
		return;
	}
	/* A block on the cold-clean list has turned dirty, so it moves to the mixed list. */
	ccf_remove(policy, slot);
	add(c, slot, marks & CHANCE);
}

static const char *ccf_list_name(const struct cflru_policy *policy, u32 slot)
{
	return cflru_marks(&to_ccf(policy)->bundles, slot) & COLD ? "cold-clean" : "mixed";
}

const struct cflru_policy_type cflru_policy_ccf_lru = {
	.name = "ccf-lru",
	.size = sizeof(struct ccf),
	.init = ccf_init,
	.hit = ccf_hit,
	.evict = ccf_evict,
	.insert = ccf_insert,
	.remove = ccf_remove,
	.dirty_changed = ccf_dirty_changed,
	.list_name = ccf_list_name,
};
