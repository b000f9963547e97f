/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ghosts: the numbers of blocks that are not resident, newest first. Each has
 * an id below the limit, by which its policy can keep more about it.
 */
#ifndef CFLRU_GHOST_H
#define CFLRU_GHOST_H

#include "../../lib/index.h"
#include "../../lib/list.h"

struct cflru_ghosts {
	struct cflru_index index;
	struct cflru_list list;
	struct cflru_list free;
};

/* For up to @limit ghosts, at least 1, of 24 bytes each. Returns 0 or -ENOMEM. */
int cflru_ghosts_init(struct cflru_ghosts *ghosts, struct cflru_arena *arena, u32 limit);

/* Returns the id of a new ghost for @block, which has none. At the limit, the oldest goes. */
u32 cflru_ghosts_add(struct cflru_ghosts *ghosts, u64 block);
void cflru_ghosts_del(struct cflru_ghosts *ghosts, u32 id);

/* Deletes the ghost of @block. Returns the id that it had, or CFLRU_NONE if there was none. */
u32 cflru_ghosts_take(struct cflru_ghosts *ghosts, u64 block);

/* Deletes the oldest until no more than @count are left. */
void cflru_ghosts_trim(struct cflru_ghosts *ghosts, u32 count);

/* Returns the id of the ghost of @block, or CFLRU_NONE. */
static inline u32 cflru_ghosts_find(const struct cflru_ghosts *ghosts, u64 block)
{
	return cflru_index_find(&ghosts->index, block);
}

static inline u32 cflru_ghosts_count(const struct cflru_ghosts *ghosts)
{
	return ghosts->list.count;
}

#endif
