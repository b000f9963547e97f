/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Telling bulk data, which would only be written twice if it went through the
 * journal: long runs of new blocks, and noise that does not compress.
 */
#ifndef CFLRU_JOURNAL_BULK_H
#define CFLRU_JOURNAL_BULK_H

#include "../directory/stream.h"

/* Zeroed, it has seen nothing. */
struct cflru_bulk {
	struct cflru_streams runs; /* of write misses since the last flush */
	bool has_runs;
	u32 waste; /* bytes by which noise has lately taken more than half its size */
	u32 shunned; /* so many more blocks of noise go home before it is tried again */
};

void cflru_bulk_flush(struct cflru_bulk *bulk);

/* Whether a write miss of @block would be bulk; and the same, counting it. */
bool cflru_bulk_continues(const struct cflru_bulk *bulk, u64 block);
bool cflru_bulk_advance(struct cflru_bulk *bulk, u64 block);

/* Whether a block looks random by itself. It may still compress against an earlier one. */
bool cflru_is_noise(const u8 *data);

/* Whether this block of noise should go home. */
bool cflru_bulk_shuns_noise(struct cflru_bulk *bulk);

/* @blocks of noise were compressed to @bytes. */
void cflru_bulk_learn(struct cflru_bulk *bulk, u32 blocks, u32 bytes);

#endif
