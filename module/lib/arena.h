/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Set-up memory that is freed all at once, so that constructors need no
 * unwinding and the total can be reported.
 */
#ifndef CFLRU_ARENA_H
#define CFLRU_ARENA_H

#include "portable.h"

/* A zeroed arena is an empty one. */
struct cflru_arena {
	struct cflru_chunk *chunks;
	size_t bytes;
};

/* Returns a zeroed array, or NULL. May sleep. */
void *cflru_arena_alloc(struct cflru_arena *arena, size_t count, size_t size);

/* @arena may itself lie in the memory that it holds. */
void cflru_arena_free(struct cflru_arena *arena);

#endif
