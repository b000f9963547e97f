/* SPDX-License-Identifier: GPL-2.0-only */
/* What frugal knows of a block, and where it keeps that once the block has left. */
#ifndef CFLRU_FRUGAL_HISTORY_H
#define CFLRU_FRUGAL_HISTORY_H

#include "../../lib/arena.h"

/* A zeroed record is that of an unknown block. Times are the clock's low bits. */
struct frugal_record {
	u16 used; /* last read or written */
	u16 written;
	u8 read_class; /* as of @used */
	u8 write_class; /* as of @written */
	u8 uses;
	bool was_written;
};

#define FRUGAL_WAYS 8

struct frugal_set {
	u16 tags[FRUGAL_WAYS];
	struct frugal_record records[FRUGAL_WAYS];
};

struct frugal_history {
	struct frugal_set *sets;
	u32 nr_sets;
};

/* Returns 0 or -ENOMEM. */
int cflru_frugal_history_init(struct frugal_history *history, struct cflru_arena *arena,
			      u32 nr_sets);

/* Keeps @record, if need be in place of the one in its set that promises least. */
void cflru_frugal_remember(struct frugal_history *history, u64 block,
			   const struct frugal_record *record, u32 now);

/* Takes the record of @block out of the history. */
struct frugal_record cflru_frugal_recall(struct frugal_history *history, u64 block);

static inline u32 frugal_age(u32 now, u16 then)
{
	return (u16)(now - then);
}

/* Uses count by the octave: 1, 2, 3-4, 5-8, 9-16, and more. @record is not unknown. */
#define FRUGAL_USE_LEVELS 6

static inline u32 frugal_use_level(const struct frugal_record *record)
{
	return min_t(u32, fls(record->uses - 1), FRUGAL_USE_LEVELS - 1);
}

#endif
