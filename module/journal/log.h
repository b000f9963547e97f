/* SPDX-License-Identifier: GPL-2.0-only */
/* Appending a commit: its items are compressed, cut into records and written. */
#ifndef CFLRU_JOURNAL_LOG_H
#define CFLRU_JOURNAL_LOG_H

#include "codec.h"
#include "sealer.h"

/* The most that an item can add to a half, if it does not compress. */
#define CFLRU_ENTRY_BYTES (CFLRU_BLOCK_SIZE + 16)
#define CFLRU_REVOKE_BYTES 9U

/* The same for a commit's first record header, zstd's headers, and the padding. */
#define CFLRU_COMMIT_BYTES (CFLRU_BLOCK_SIZE + 512)

/* The end of the chain of records. */
struct cflru_log_end {
	u64 commit; /* the number of the last whole one */
	u32 lap;
	u32 oldest; /* the oldest lap that is live */
	u32 blocks; /* of this lap's half that are used */
	u32 entries; /* in this lap */
	u32 checksum; /* of the last record */
};

struct cflru_log {
	struct cflru_sealer *sealer;
	struct cflru_compressor *compressor;
	struct cflru_log_end durable;
	struct cflru_log_end end; /* with the commit that is being written */
	bool new_frame; /* the compressor does not go on from the durable end */
	bool torn; /* a failed commit may lie at the durable end, so the next must be written */
	u32 attempt;

	/* The commit that is being written. */
	bool begun;
	u32 flags; /* of its next record */
	struct cflru_bytes record;
	u64 raw_bytes;
	u64 compressed_bytes;
	u32 loose_bytes; /* the most that the compressor may still put out for what it has */
};

/* Returns 0 or -ENOMEM. cflru_log_exit() also takes a log that is zeroed, or has failed here. */
int cflru_log_init(struct cflru_log *log, struct cflru_arena *arena, struct cflru_sealer *sealer);
void cflru_log_exit(struct cflru_log *log);

/* Between commits: start empty, for a new sealing; go on in the other half; go on from @old. */
void cflru_log_reset(struct cflru_log *log);
void cflru_log_next_lap(struct cflru_log *log);
void cflru_log_inherit(struct cflru_log *log, const struct cflru_log *old);

/*
 * Adds an entry of the @sectors of a block's @data, or for no sectors a revoke.
 * This and the next two seal the device and write records as they need to.
 */
int cflru_log_add(struct cflru_log *log, u64 block, u8 sectors, const u8 *data);

/* Has the compressor put out all that it holds, so that compressed_bytes is exact. */
int cflru_log_settle(struct cflru_log *log);

/* Makes the commit durable, after flushing the device if @flush. @release frees the older half. */
int cflru_log_commit(struct cflru_log *log, bool flush, bool release);

/* After an error. The next commit takes this one's place. */
void cflru_log_abort(struct cflru_log *log);

/* How much of the half is used at most, in bytes. An entry never counts for next to nothing. */
u64 cflru_log_fill(const struct cflru_log *log);

static inline bool cflru_log_has_older_half(const struct cflru_log *log)
{
	return log->durable.oldest != log->durable.lap;
}

#endif
