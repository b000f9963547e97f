/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Finds sequential streams among other references: runs of ascending blocks,
 * all read or all written. Several can be under way at once.
 */
#ifndef CFLRU_STREAM_H
#define CFLRU_STREAM_H

#include "../lib/portable.h"

#define CFLRU_STREAM_BITS 7

struct cflru_stream {
	u64 next; /* the block that would continue it */
	u32 length;
	bool write;
	u8 credit; /* how many unrelated references to its place it survives */
};

/* Zeroed, it knows of no stream. */
struct cflru_streams {
	struct cflru_stream table[1 << CFLRU_STREAM_BITS];
};

/* Returns the length of the stream that @block would continue, or 0. */
u32 cflru_stream_length(const struct cflru_streams *streams, u64 block, bool write);

/* Returns the same, and records the reference. */
u32 cflru_stream_advance(struct cflru_streams *streams, u64 block, bool write);

#endif
