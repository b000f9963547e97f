/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Clean-first lists
 *
 * An LRU list that can name its oldest clean block. It is kept in two pieces.
 * The search for a clean block moves each dirty one that it passes from the
 * first piece to the second, so it never looks at a block twice, and a window
 * needs no boundary of its own:
 *
 *	head [ recent ...................... ] [ passed ...... ] tail
 *
 * A passed block that a write-back turns clean keeps its place, and so comes
 * before any in the first piece. A heap finds the oldest of these. Its
 * logarithmic cost is paid once for such a write-back, and by nothing else.
 */
#ifndef CFLRU_CLEAN_FIRST_H
#define CFLRU_CLEAN_FIRST_H

#include "../../lib/heap.h"
#include "../policy.h"

struct cflru_clean_first {
	const struct cflru_slots *slots;
	struct cflru_list recent;
	struct cflru_list passed;
	struct cflru_heap cleaned;
	u32 *stamps; /* by slot: rises along the passed list, and is 0 off it */
	u32 last_stamp;
};

/* For searches in windows of up to @limit blocks. Returns 0 or -ENOMEM. */
int cflru_clean_first_init(struct cflru_clean_first *list, struct cflru_policy *policy, u32 limit);

/* Returns the oldest clean block among the @window oldest, or CFLRU_NONE. */
u32 cflru_clean_first_find(struct cflru_clean_first *list, u32 window);

/* To be told of each member that turns clean or dirty in place. */
void cflru_clean_first_changed(struct cflru_clean_first *list, u32 slot);

static inline void cflru_clean_first_add(struct cflru_clean_first *list, u32 slot)
{
	cflru_list_add_head(&list->recent, slot);
}

static inline void cflru_clean_first_del(struct cflru_clean_first *list, u32 slot)
{
	if (!list->stamps[slot]) {
		cflru_list_del(&list->recent, slot);
		return;
	}
	if (cflru_heap_has(&list->cleaned, slot))
		cflru_heap_del(&list->cleaned, slot);
	cflru_list_del(&list->passed, slot);
	list->stamps[slot] = 0;
}

static inline u32 cflru_clean_first_count(const struct cflru_clean_first *list)
{
	return list->recent.count + list->passed.count;
}

static inline u32 cflru_clean_first_head(const struct cflru_clean_first *list)
{
	return list->recent.count ? list->recent.head : list->passed.head;
}

static inline u32 cflru_clean_first_tail(const struct cflru_clean_first *list)
{
	return list->passed.count ? list->passed.tail : list->recent.tail;
}

#endif
