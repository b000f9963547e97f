/* SPDX-License-Identifier: GPL-2.0-only */
/* Expanding commits into memory, where each block's newest entry that is not revoked remains. */
#ifndef CFLRU_JOURNAL_REPLAY_H
#define CFLRU_JOURNAL_REPLAY_H

#include "journal/format.h"

/* For each entry that a lap may hold. No journal comes near it; it bounds the time. */
#define REPLAY_REVOKES_PER_ENTRY 64

struct replay_entry {
	u64 block;
	u64 commit;
	u8 sectors;
	u8 data[CFLRU_BLOCK_SIZE]; /* each of the sectors in its own place */
};

struct replay {
	const struct cflru_journal_header *header;
	u64 max_entries;

	void *tree; /* of the entries outside the head, for tsearch() */
	u64 entries; /* in the tree */
	u64 commits;
	u8 head[CFLRU_HEAD_SIZE]; /* whole, once there is a commit */

	/* The lap that is being expanded. */
	struct ZSTD_DCtx_s *zstd;
	bool frame_is_empty;
	u32 head_blocks; /* a bit for each that has had an entry */
	u64 lap_entries;
	u64 lap_revokes;
	size_t item_bytes;
	u8 item[sizeof(__le64) + CFLRU_BLOCK_SIZE];
};

/* Returns 0 or -ENOMEM. replay_exit() also takes one that has failed here. */
int replay_init(struct replay *replay, const struct cflru_journal_header *header, u64 max_entries);
void replay_exit(struct replay *replay);

/* Forgets all commits. */
void replay_clear(struct replay *replay);

void replay_begin_lap(struct replay *replay);

/* Returns 0, -ENOMEM, or -EBADMSG for damage. After an error, a part of the commit is left. */
int replay_record(struct replay *replay, const struct cflru_record *record, const u8 *payload,
		  struct cflru_error *error);

/* Calls @visit in ascending order of blocks, until it returns an error. Returns that, or 0. */
int replay_each(struct replay *replay, int (*visit)(struct replay_entry *entry, void *context),
		void *context);

#endif
