// SPDX-License-Identifier: GPL-2.0-only
#include "clean-first.h"

static void dissolving(struct cflru_queue *queue, u32 id)
{
	struct cflru_clean_first *list = container_of(queue, struct cflru_clean_first, queue);
	const struct cflru_bundle *bundle = &queue->bundles->all[id];
	u32 older = queue->list.links[id].older;

	if (list->edge == id)
		list->edge = older;
	else if (list->edge == older)
		list->inside += bundle->count;

	if (!bundle->barred)
		return;
	cflru_heap_del(&list->with_clean, id);
	if (!cflru_heap_has(&list->with_clean, older))
		cflru_heap_add(&list->with_clean, older);
}

int cflru_clean_first_init(struct cflru_clean_first *list, struct cflru_policy *policy,
			   struct cflru_bundles *bundles)
{
	/* The keys stay equal, so that the stamps decide, which are too wide to be keys. */
	u32 *keys = cflru_arena_alloc(&policy->arena, bundles->size, sizeof(*keys));

	*list = (struct cflru_clean_first){ .slots = policy->slots, .edge = CFLRU_NONE };
	cflru_queue_init(&list->queue, bundles);
	list->queue.dissolving = dissolving;
	if (!keys ||
	    cflru_heap_init(&list->with_clean, &policy->arena, keys, bundles->size, bundles->size))
		return -ENOMEM;
	list->with_clean.ties = bundles->stamps;
	return 0;
}

/* @window is at least 1, and less than the length of the queue. */
static void move_edge(struct cflru_clean_first *list, u32 window)
{
	const struct cflru_bundle *all = list->queue.bundles->all;
	const struct cflru_link *links = list->queue.list.links;
	u32 edge = list->edge, inside = list->inside;

	if (edge == CFLRU_NONE) {
		edge = list->queue.list.tail;
		inside = all[edge].count;
	}
	while (inside < window) {
		edge = links[edge].newer;
		inside += all[edge].count;
	}
	while (inside - all[edge].count >= window) {
		inside -= all[edge].count;
		edge = links[edge].older;
	}
	list->edge = edge;
	list->inside = inside;
}

static bool in_window(struct cflru_clean_first *list, u32 slot, u32 window)
{
	const struct cflru_bundles *bundles = list->queue.bundles;
	u32 id = cflru_bundle_id(bundles, slot);
	u64 newer;

	if (window >= list->queue.count)
		return true;
	move_edge(list, window);
	if (id != list->edge)
		return bundles->stamps[id] < bundles->stamps[list->edge];

	newer = bundles->all[id].members & (cflru_bundle_bit(bundles, slot) - 1);
	return list->inside - hweight32((u32)newer) - hweight32((u32)(newer >> 32)) <= window;
}

u32 cflru_clean_first_find(struct cflru_clean_first *list, u32 window)
{
	const struct cflru_bundle *bundle;
	u32 slot;

	if (!window || !list->with_clean.count)
		return CFLRU_NONE;
	bundle = &list->queue.bundles->all[cflru_heap_min(&list->with_clean)];
	slot = cflru_bundle_oldest(bundle, bundle->barred);
	return in_window(list, slot, window) ? slot : CFLRU_NONE;
}

void cflru_clean_first_changed(struct cflru_clean_first *list, u32 slot)
{
	struct cflru_bundles *bundles = list->queue.bundles;
	u32 id = cflru_bundle_id(bundles, slot);
	struct cflru_bundle *bundle = &bundles->all[id];
	u64 before = bundle->barred;

	cflru_toggle_barred(bundles, slot);
	if (!before)
		cflru_heap_add(&list->with_clean, id);
	else if (!bundle->barred)
		cflru_heap_del(&list->with_clean, id);
}
