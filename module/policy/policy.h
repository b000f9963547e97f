/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Policies
 *
 * A policy decides who stays. The directory calls it, and the directory's
 * owner moves the data. Only init() may allocate or sleep: in the kernel every
 * other operation runs under a spinlock, so it must take amortised constant
 * time, or logarithmic where the rule needs a priority queue. There is no
 * floating point, and 64-bit division goes through div_u64().
 *
 * Blocks are named by slot, a number below slots->count. The policy holds at
 * most params.capacity of them, the resident ones. Which slot a block gets
 * depends on the timing of I/O, so no decision may depend on a slot's number,
 * or on a slot that is not resident. That is what lets the simulator predict
 * the kernel. A policy that samples draws from an array of its own; one that
 * remembers evicted blocks (ghosts) does so by block number.
 *
 * A policy never has to step around a busy block. If its victim is being read,
 * copied or written, the victim stops being resident and keeps its slot until
 * that is done.
 *
 * One reference is either
 *
 *	hit()
 * or
 *	miss(), and if that admits the block: evict() if the cache is full, insert()
 *
 * When the policy of a live cache is changed, the old one is emptied by
 * evict() and the new one filled by insert(), with no miss() before either.
 * That is done with I/O paused and the lock dropped, so window() may run beside it.
 */
#ifndef CFLRU_POLICY_H
#define CFLRU_POLICY_H

#include "params.h"
#include "slots.h"

struct cflru_policy;

struct cflru_policy_type {
	const char *name;

	/* Of the policy's own structure, which begins with a struct cflru_policy. */
	size_t size;

	/* Takes all memory from policy->arena, which also frees it. Returns 0 or -ENOMEM. */
	int (*init)(struct cflru_policy *policy);

	/* A resident block is referenced. If that is a write, it is dirty by now. */
	void (*hit)(struct cflru_policy *policy, u32 slot, bool write);

	/* Optional. @block is not resident. Returns false to have it bypass the cache. */
	bool (*miss)(struct cflru_policy *policy, u64 block, bool write);

	/* Chooses one resident block, of which there is at least one, and lets go of it. */
	u32 (*evict)(struct cflru_policy *policy);

	/* @slot becomes resident. If @write is set, it is dirty by now. */
	void (*insert)(struct cflru_policy *policy, u32 slot, bool write);

	/* Lets go of a resident block that was discarded or dropped. It leaves no ghost. */
	void (*remove)(struct cflru_policy *policy, u32 slot);

	/* Optional. A write-back made a resident block clean, or its failure dirty again. */
	void (*dirty_changed)(struct cflru_policy *policy, u32 slot);

	/* Optional. The size of the clean-first window, in blocks. */
	u32 (*window)(const struct cflru_policy *policy);

	/* Optional. Names the list that holds a resident block, for explanations. */
	const char *(*list_name)(const struct cflru_policy *policy, u32 slot);
};

struct cflru_policy {
	const struct cflru_policy_type *type;
	const struct cflru_slots *slots;
	struct cflru_params params;
	struct cflru_arena arena;
};

extern const struct cflru_policy_type cflru_policy_lru;
extern const struct cflru_policy_type cflru_policy_cflru;
extern const struct cflru_policy_type cflru_policy_dch_cflru;
extern const struct cflru_policy_type cflru_policy_fifo;
extern const struct cflru_policy_type cflru_policy_lfu;
extern const struct cflru_policy_type cflru_policy_2q;
extern const struct cflru_policy_type cflru_policy_arc;
extern const struct cflru_policy_type cflru_policy_larc;
extern const struct cflru_policy_type cflru_policy_nhit;
extern const struct cflru_policy_type cflru_policy_lru_wsr;
extern const struct cflru_policy_type cflru_policy_ccf_lru;
extern const struct cflru_policy_type cflru_policy_ad_lru;
extern const struct cflru_policy_type cflru_policy_cfdc;
extern const struct cflru_policy_type cflru_policy_watt;
extern const struct cflru_policy_type cflru_policy_frugal;

/* Every policy that the kernel has, then NULL. */
extern const struct cflru_policy_type *const cflru_policies[];

int cflru_policy_find(const char *name, const struct cflru_policy_type **type,
		      struct cflru_error *error);

/* Returns an empty policy of the type that @params names, or NULL for lack of memory. */
struct cflru_policy *cflru_policy_create(const struct cflru_slots *slots,
					 const struct cflru_params *params);
void cflru_policy_destroy(struct cflru_policy *policy);

/* A zeroed array with an element for each slot. */
static inline void *cflru_policy_per_slot(struct cflru_policy *policy, size_t size)
{
	return cflru_arena_alloc(&policy->arena, policy->slots->count, size);
}

#endif
