/* SPDX-License-Identifier: GPL-2.0-only */
/* Requests for the device's first blocks, which the journal keeps to itself while it is in use. */
#ifndef CFLRU_HEAD_H
#define CFLRU_HEAD_H

#include "journal.h"
#include "request.h"

static inline bool cflru_is_head(const struct cflru_cache *cache, u64 block)
{
	return unlikely(block < CFLRU_HEAD_BLOCKS) && cache->journalling;
}

/* Serves the next block of any kind of bio, under cache->lock, and moves the bio past it. */
void cflru_serve_head(struct cflru_io *io);

#endif
