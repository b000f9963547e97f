/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The journal on the device, which Documentation/journal-format.md describes.
 * Cards carry these bytes from release to release: a change needs a new version.
 */
#ifndef CFLRU_JOURNAL_FORMAT_H
#define CFLRU_JOURNAL_FORMAT_H

#include "../lib/setting.h"

#define CFLRU_JOURNAL_VERSION 1

/* The first blocks of the home area, where file systems have their superblocks. */
#define CFLRU_HEAD_BLOCKS 17U
#define CFLRU_HEAD_SIZE (CFLRU_HEAD_BLOCKS * CFLRU_BLOCK_SIZE)

/* The limits on what a header may ask for. */
#define CFLRU_JOURNAL_MAX_START BIT_ULL(48)
#define CFLRU_JOURNAL_MIN_BLOCKS 256U
#define CFLRU_JOURNAL_MAX_BLOCKS 262144U
#define CFLRU_MIN_WINDOW_LOG 17U
#define CFLRU_MAX_WINDOW_LOG 25U
#define CFLRU_DEFAULT_WINDOW_LOG 24U

/* Blocks of the journal. Four lie before the halves, and at least four after them. */
#define CFLRU_KEPT_BLOCK 1U
#define CFLRU_MARGIN_BLOCKS 4U

#define CFLRU_RECORD_BLOCKS 64U
#define CFLRU_RECORD_SIZE (CFLRU_RECORD_BLOCKS * CFLRU_BLOCK_SIZE)

/* A lap holds at most this many entries for each block of a half. */
#define CFLRU_MAX_EXPANSION 32U

enum cflru_journal_state {
	CFLRU_STATE_CLEAN,
	CFLRU_STATE_CHANGING, /* being sealed or unsealed; all but the marked sectors is home */
	CFLRU_STATE_SEALED,
};

/* A header, in the machine's byte order. */
struct cflru_journal_header {
	u64 start; /* the journal's first block */
	u32 blocks;
	u32 window_log;
	u32 state;
	u64 id;
};

enum {
	CFLRU_RECORD_FIRST = BIT(0), /* of its commit */
	CFLRU_RECORD_LAST = BIT(1),
	CFLRU_RECORD_NEW_FRAME = BIT(2),
};

/* Likewise the start of a record. Its payload follows CFLRU_RECORD_HEADER bytes in. */
struct cflru_record {
	u64 id;
	u64 commit;
	u32 lap;
	u32 oldest;
	u32 previous;
	u32 length;
	u32 flags;
	u32 attempt;
	u32 checksum;
};

#define CFLRU_RECORD_HEADER 48U

/* An item begins with a __le64: a block's number, and above that its sectors; none for a revoke. */
#define CFLRU_ITEM_SECTORS_SHIFT 56

/* Fills @block. */
void cflru_header_encode(const struct cflru_journal_header *header, void *block);

/*
 * Reads the first sector of @block. Returns 0, -ENODATA if it is no header,
 * -EOPNOTSUPP for another version, or -EBADMSG if it is damaged or asks too much.
 */
int cflru_header_decode(const void *block, struct cflru_journal_header *header,
			struct cflru_error *error);

/* Puts @record before the payload in @data, pads it, and sets record->checksum. */
void cflru_record_encode(struct cflru_record *record, void *data);

/* Whether @data, of which @blocks can be read, begins with a whole and valid record. */
bool cflru_record_decode(const void *data, u32 blocks, struct cflru_record *record);

static inline u32 cflru_record_blocks(const struct cflru_record *record)
{
	return DIV_ROUND_UP(CFLRU_RECORD_HEADER + record->length, CFLRU_BLOCK_SIZE);
}

static inline u32 cflru_half_blocks(const struct cflru_journal_header *header)
{
	return header->blocks / 2 - CFLRU_MARGIN_BLOCKS;
}

/* The first block of the half that holds @lap. */
static inline u64 cflru_lap_start(const struct cflru_journal_header *header, u32 lap)
{
	return header->start + CFLRU_MARGIN_BLOCKS + (lap & 1) * cflru_half_blocks(header);
}

/* Whether the two describe one journal, in whatever state. */
static inline bool cflru_same_journal(const struct cflru_journal_header *a,
				      const struct cflru_journal_header *b)
{
	return a->start == b->start && a->blocks == b->blocks && a->window_log == b->window_log;
}

#endif
