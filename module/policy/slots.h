/* SPDX-License-Identifier: GPL-2.0-only */
/* What a policy may know of the cache: which block is in which slot, and in what state. */
#ifndef CFLRU_SLOTS_H
#define CFLRU_SLOTS_H

#include "../lib/index.h"
#include "../lib/list.h"

enum {
	CFLRU_SLOT_USED = BIT(0), /* held or resident */
	CFLRU_SLOT_RESIDENT = BIT(1),
	CFLRU_SLOT_DIRTY = BIT(2),
};

/* Only the directory changes them. */
struct cflru_slots {
	struct cflru_index index;
	u8 *flags;
	struct cflru_list dirty; /* dirty for the longest at the tail */
	u32 count;
};

static inline u64 cflru_slot_block(const struct cflru_slots *slots, u32 slot)
{
	return cflru_index_key(&slots->index, slot);
}

static inline bool cflru_slot_is_resident(const struct cflru_slots *slots, u32 slot)
{
	return slots->flags[slot] & CFLRU_SLOT_RESIDENT;
}

static inline bool cflru_slot_is_dirty(const struct cflru_slots *slots, u32 slot)
{
	return slots->flags[slot] & CFLRU_SLOT_DIRTY;
}

#endif
