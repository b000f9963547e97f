/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The directory
 *
 * The directory is the cache without its data: which block is in which slot,
 * which are dirty, what the policy makes of each reference, and what is written
 * back. The cflru target and the simulator are its two owners. It takes no
 * locks; that is up to them.
 *
 *	free --claim--> held --reference--> resident
 *	     <-release-      <--eviction---
 *
 * A held slot can be found but is unknown to the policy. There are more slots
 * than the capacity, so a victim can stay held while it is written back, and
 * the miss that evicted it need not wait. The simulator releases it at once.
 *
 * A block counts as clean from the moment that its write-back is ordered. So
 * the policy sees the same thing however long the device takes.
 */
#ifndef CFLRU_DIRECTORY_H
#define CFLRU_DIRECTORY_H

#include "../policy/policy.h"
#include "stream.h"

/* A flush orders its write-backs by block, this many at a time. */
#define CFLRU_FLUSH_BATCH 4096U

struct cflru_dir_counters {
	u64 read_hits;
	u64 read_misses;
	u64 write_hits;
	u64 write_misses;
	u64 clean_evictions;
	u64 dirty_evictions;
	u64 bypasses; /* misses that were not admitted */
};

struct cflru_dir {
	struct cflru_policy *policy;
	struct cflru_slots slots;
	struct cflru_list free;
	u32 resident;
	u32 sequential_cutoff; /* blocks, 0 for off; the owner may change it at any time */
	struct cflru_dir_counters counters;
	struct cflru_arena arena;
	struct cflru_streams streams;

	/* Orders the owner to write @slot to the device. Must not call the directory. */
	void (*write_back)(struct cflru_dir *dir, u32 slot);
};

/* A walk over the used slots of blocks @first..@last, which survives changes between steps. */
struct cflru_dir_walk {
	u64 first;
	u64 last;
	u64 steps;
};

/* @reserve, at least 1, is the number of slots beyond the capacity. Returns 0 or -ENOMEM. */
int cflru_dir_init(struct cflru_dir *dir, const struct cflru_params *params, u32 reserve,
		   void (*write_back)(struct cflru_dir *dir, u32 slot));

/* Also takes a zeroed directory, or one whose cflru_dir_init() failed. */
void cflru_dir_exit(struct cflru_dir *dir);

/* Holds a free slot for @block, which has none. Returns CFLRU_NONE if none is free. */
u32 cflru_dir_claim(struct cflru_dir *dir, u64 block);

/* Frees a slot that is held and clean. */
void cflru_dir_release(struct cflru_dir *dir, u32 slot);

/*
 * Counts a reference to the block in @slot and shows it to the policy. Returns
 * the slot that is now merely held: a victim, or @slot if it was not
 * admitted, or CFLRU_NONE. That slot is clean, or its write-back has been
 * ordered, except that a read leaves a block that failed earlier dirty.
 */
u32 cflru_dir_reference(struct cflru_dir *dir, u32 slot, bool write);

/*
 * If @count blocks from @block on continue a stream beyond the sequential
 * cut-off, and none has a slot, counts them as cflru_dir_reference() would and
 * returns true. The owner then sends them straight to the device.
 */
bool cflru_dir_pass_stream(struct cflru_dir *dir, u64 block, u32 count, bool write);

/* Orders the write-back of @slot alone, dirty or not. */
void cflru_dir_write_slot(struct cflru_dir *dir, u32 slot);

/* Makes @slot dirty again: its write-back failed. */
void cflru_dir_redirty(struct cflru_dir *dir, u32 slot);

/* Leaves @slot held and clean, without writing it. */
void cflru_dir_forget(struct cflru_dir *dir, u32 slot);

/*
 * A flush, in three steps so that the owner can drop its lock in between.
 * Collect up to @limit blocks, those dirty for the longest, for as long as
 * @due (if not NULL) accepts them; sort them; then flush each, which writes it
 * back with its cluster if it is still dirty.
 */
u32 cflru_dir_collect_dirty(const struct cflru_dir *dir, u64 *blocks, u32 limit,
			    bool (*due)(const struct cflru_dir *dir, u32 slot));
void cflru_sort_blocks(u64 *blocks, u32 count);
void cflru_dir_flush_block(struct cflru_dir *dir, u64 block);

/* Takes one step and sets @slot, maybe to CFLRU_NONE. Returns false when the walk is over. */
bool cflru_dir_walk_step(const struct cflru_dir *dir, struct cflru_dir_walk *walk, u32 *slot);

/*
 * Moves every resident block to @policy, in the order of eviction. The owner
 * then makes it dir->policy, and destroys the old one.
 */
void cflru_dir_migrate(const struct cflru_dir *dir, struct cflru_policy *policy);

/* Returns the slot, held or resident, of @block, or CFLRU_NONE. */
static inline u32 cflru_dir_find(const struct cflru_dir *dir, u64 block)
{
	return cflru_index_find(&dir->slots.index, block);
}

static inline u64 cflru_dir_block(const struct cflru_dir *dir, u32 slot)
{
	return cflru_slot_block(&dir->slots, slot);
}

static inline bool cflru_dir_is_resident(const struct cflru_dir *dir, u32 slot)
{
	return cflru_slot_is_resident(&dir->slots, slot);
}

static inline bool cflru_dir_is_dirty(const struct cflru_dir *dir, u32 slot)
{
	return cflru_slot_is_dirty(&dir->slots, slot);
}

#endif
