// SPDX-License-Identifier: GPL-2.0-only
/* LRU-WSR (Jung et al., 2008): LRU, with a second chance for dirty blocks. */
#include "parts/queue.h"

struct wsr {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_queue queue;
};

static struct wsr *to_wsr(const struct cflru_policy *policy)
{
	return container_of(policy, struct wsr, policy);
}

static int wsr_init(struct cflru_policy *policy)
{
	struct wsr *w = to_wsr(policy);

	if (cflru_bundles_init(&w->bundles, policy, policy->params.capacity))
		return -ENOMEM;
	cflru_queue_init(&w->queue, &w->bundles);
	return 0;
}

static u32 wsr_evict(struct cflru_policy *policy)
{
	struct cflru_queue *queue = &to_wsr(policy)->queue;

	cflru_queue_turn(queue);
	return cflru_queue_pop(queue);
}

static void wsr_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_wsr(policy)->bundles, slot);
}

static void wsr_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	cflru_queue_add(&to_wsr(policy)->queue, slot,
			1 | cflru_barred_if_clean(policy->slots, slot));
}

static void wsr_hit(struct cflru_policy *policy, u32 slot, bool write)
{
	wsr_remove(policy, slot);
	wsr_insert(policy, slot, write);
}

static void wsr_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	cflru_toggle_barred(&to_wsr(policy)->bundles, slot);
}

const struct cflru_policy_type cflru_policy_lru_wsr = {
	.name = "lru-wsr",
	.size = sizeof(struct wsr),
	.init = wsr_init,
	.hit = wsr_hit,
	.evict = wsr_evict,
	.insert = wsr_insert,
	.remove = wsr_remove,
	.dirty_changed = wsr_dirty_changed,
};
