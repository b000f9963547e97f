// SPDX-License-Identifier: GPL-2.0-only
#include "arena.h"

/* Smaller arrays are left to the allocator, so that a live change works on a busy machine. */
#define LARGE_CHUNK BIT(20)

struct cflru_chunk {
	struct cflru_chunk *next;
	u64 data[];
};

void *cflru_arena_alloc(struct cflru_arena *arena, size_t count, size_t size)
{
	struct cflru_chunk *chunk;
	size_t bytes;

	if (check_mul_overflow(count, size, &bytes) ||
	    check_add_overflow(bytes, sizeof(*chunk), &bytes))
		return NULL;
	if (bytes >= LARGE_CHUNK && !cflru_memory_available(bytes))
		return NULL;

	chunk = kvzalloc(bytes, CFLRU_GFP);
	if (!chunk)
		return NULL;

	chunk->next = arena->chunks;
	arena->chunks = chunk;
	arena->bytes += bytes;
	return chunk->data;
}

void cflru_arena_free(struct cflru_arena *arena)
{
	struct cflru_chunk *chunk = arena->chunks;

	arena->chunks = NULL;
	arena->bytes = 0;
	while (chunk) {
		struct cflru_chunk *next = chunk->next;

		kvfree(chunk);
		chunk = next;
	}
}
