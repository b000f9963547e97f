/* SPDX-License-Identifier: GPL-2.0-only */
/* Finding a device's journal, and telling what state the two are in. Nothing here writes. */
#ifndef CFLRU_JOURNAL_FIND_H
#define CFLRU_JOURNAL_FIND_H

#include "journal/disk.h"
#include "journal/format.h"

/* The first three are the header's own states, with a device that agrees. */
enum journal_condition {
	JOURNAL_CLEAN,
	JOURNAL_CHANGING,
	JOURNAL_SEALED,
	JOURNAL_CONFLICT, /* someone else has changed the sealed device */
	JOURNAL_DAMAGED, /* the header is; its fields are from the mark and the copy */
	JOURNAL_OVERGROWN, /* there is no seal, and a file system has taken the journal's place */
};

struct found_journal {
	struct cflru_journal_header header;
	enum journal_condition condition;
	u32 marks; /* the places that bear this sealing's mark */
	u8 head[CFLRU_HEAD_SIZE];
};

/*
 * Looks at a @disk of @blocks blocks. Returns 0, and for a condition beyond the first three says
 * in @error what is wrong. Otherwise returns -ENODATA if there is no journal, -EOPNOTSUPP for an
 * unknown version, -ERANGE if a seal names a journal that is not within the disk, or the disk's
 * error. The head has been read in all cases but the last, and is zeroes if the disk is too small.
 */
int journal_find(struct cflru_disk *disk, u64 blocks, struct found_journal *found,
		 struct cflru_error *error);

const char *journal_condition_name(enum journal_condition condition);

/* Whether it can be thrown away with nothing lost. */
static inline bool journal_is_disposable(const struct found_journal *found)
{
	return found->condition == JOURNAL_CLEAN || found->condition == JOURNAL_OVERGROWN ||
	       (found->condition == JOURNAL_DAMAGED && !found->marks);
}

/* Fills in @error for the result @r of a call of the disk, unless that is 0. Returns @r. */
int journal_io_error(int r, const char *action, struct cflru_error *error);

#endif
