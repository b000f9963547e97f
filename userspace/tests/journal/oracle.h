/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a bare disk could hold after a power cut, going only by the requests and
 * their answers. It knows nothing of the cache or the journal.
 *
 * Each version of a sector is possible from when its write began until a later
 * one was said to be durable. If that was a promise that had to be kept at once,
 * the version is dropped. A state is legal if its versions share a moment.
 */
#ifndef CFLRU_ORACLE_H
#define CFLRU_ORACLE_H

#include "volatile-disk.h"

struct version {
	u64 hash;
	u64 from;
	u64 until;
	u64 written; /* when its write succeeded, or U64_MAX */
};

struct versions {
	struct version *list; /* the oldest first */
	u32 count;
	u32 size;
};

/* Writes to one sector must not overlap in time. */
struct oracle {
	struct versions sectors[HOME_SECTORS];
	u64 clock;
};

/* For an oracle that is zeroed, or has been used. */
void oracle_reset(struct oracle *oracle, const struct image *image);
void oracle_exit(struct oracle *oracle);

/* Returns a moment that is later than all before. */
u64 oracle_now(struct oracle *oracle);

/* @data is NULL for zeroes. A write that fails has no end, and may have landed. */
void oracle_begin_write(struct oracle *oracle, u32 sector, u32 count, const u8 *data);
void oracle_end_write(struct oracle *oracle, u32 sector, u32 count);

/* The writes to these sectors that had ended @before are now said to be durable, maybe @early. */
void oracle_promise(struct oracle *oracle, u32 sector, u32 count, u64 before, bool early);

/* Whether a read of @sector may give @data. */
bool oracle_may_read(const struct oracle *oracle, u32 sector, const u8 *data);

/* Returns NULL if @image is legal but for the @ignored places of a seal, or else why it is not. */
const char *oracle_object(const struct oracle *oracle, const struct image *image, u32 ignored);

#endif
