// SPDX-License-Identifier: GPL-2.0-only
#include "clean-first.h"

int cflru_clean_first_init(struct cflru_clean_first *list, struct cflru_policy *policy, u32 limit)
{
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));

	*list = (struct cflru_clean_first){ .slots = policy->slots };
	list->stamps = cflru_policy_per_slot(policy, sizeof(*list->stamps));
	if (!links || !list->stamps)
		return -ENOMEM;

	cflru_list_init(&list->recent, links);
	cflru_list_init(&list->passed, links);
	return cflru_heap_init(&list->cleaned, &policy->arena, list->stamps, policy->slots->count,
			       limit);
}

static void pass_over_tail(struct cflru_clean_first *list)
{
	u32 slot;

	if (unlikely(list->last_stamp == U32_MAX)) {
		list->last_stamp = 0;
		cflru_list_for_each(slot, &list->passed)
			list->stamps[slot] = ++list->last_stamp;
	}
	slot = cflru_list_pop_tail(&list->recent);
	cflru_list_add_head(&list->passed, slot);
	list->stamps[slot] = ++list->last_stamp;
}

u32 cflru_clean_first_find(struct cflru_clean_first *list, u32 window)
{
	/* A window that has shrunk may have left cleaned blocks outside. */
	while (list->cleaned.count && list->passed.count > window) {
		u32 slot = list->passed.head;

		cflru_clean_first_del(list, slot);
		cflru_list_add_tail(&list->recent, slot);
	}
	if (list->cleaned.count)
		return cflru_heap_min(&list->cleaned);

	while (list->recent.count && list->passed.count < window) {
		if (!cflru_slot_is_dirty(list->slots, list->recent.tail))
			return list->recent.tail;
		pass_over_tail(list);
	}
	return CFLRU_NONE;
}

void cflru_clean_first_changed(struct cflru_clean_first *list, u32 slot)
{
	if (!list->stamps[slot])
		return;
	if (cflru_slot_is_dirty(list->slots, slot))
		cflru_heap_del(&list->cleaned, slot);
	else
		cflru_heap_add(&list->cleaned, slot);
}
