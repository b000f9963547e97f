// SPDX-License-Identifier: GPL-2.0-only
#include "stream.h"

/*
 * A stream is filed under the megabyte that it has reached, so it moves, and
 * may displace another, only once in 256 blocks.
 */
#define ZONE_SHIFT 8

/* Every random reference looks like the start of a stream. A few must not end a real one. */
#define CREDIT 4

static u32 place_of(u64 next)
{
	return hash_64(next >> ZONE_SHIFT, CFLRU_STREAM_BITS);
}

u32 cflru_stream_length(const struct cflru_streams *streams, u64 block, bool write)
{
	const struct cflru_stream *stream = &streams->table[place_of(block)];

	return stream->next == block && stream->write == write ? stream->length : 0;
}

u32 cflru_stream_advance(struct cflru_streams *streams, u64 block, bool write)
{
	u32 length = cflru_stream_length(streams, block, write);
	struct cflru_stream *stream = &streams->table[place_of(block + 1)];

	if (length) {
		streams->table[place_of(block)] = (struct cflru_stream){};
	} else if (stream->credit) {
		stream->credit--;
		return 0;
	}

	*stream = (struct cflru_stream){
		.next = block + 1,
		.length = length + (length < U32_MAX),
		.write = write,
		.credit = length ? CREDIT : 0,
	};
	return length;
}
