/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading the records in one half of a journal, and following their chain of checksums. */
#ifndef CFLRU_JOURNAL_CHAIN_H
#define CFLRU_JOURNAL_CHAIN_H

#include "journal/disk.h"
#include "journal/format.h"

#define CHAIN_BUFFER_BLOCKS (4 * CFLRU_RECORD_BLOCKS)

struct chain {
	struct cflru_disk *disk;
	const struct cflru_journal_header *header;
	u32 unreadable; /* reads of one block that have failed; such a block counts as zeroes */

	u32 half;
	u32 position; /* of the next record, in blocks from the half's start */
	struct cflru_record record; /* the last that chain_next() has given */

	u32 buffer_start;
	u32 buffer_blocks;
	u8 buffer[CHAIN_BUFFER_BLOCKS * CFLRU_BLOCK_SIZE];
};

/* What a half holds of the header's sealing. */
struct lap {
	bool whole; /* its first commit is. If not, only @highest and @latest count */
	struct cflru_record first;
	struct cflru_record last; /* of its last whole commit */
	u32 blocks; /* up to the end of that */
	u64 highest; /* the highest commit of any valid record, in the chain or not */
	struct cflru_record latest; /* of those that begin a commit, the one with the highest */
};

void chain_init(struct chain *chain, struct cflru_disk *disk,
		const struct cflru_journal_header *header);

/* Goes to the start of the half that holds @lap. */
void chain_rewind(struct chain *chain, u32 lap);

/* Sets chain->record and returns its payload, good until the next call; NULL at the chain's end. */
const u8 *chain_next(struct chain *chain);

/* Reads the whole of @half, which is 0 or 1. */
struct lap chain_survey(struct chain *chain, u32 half);

#endif
