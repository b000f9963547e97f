/* SPDX-License-Identifier: GPL-2.0-only */
/* The writes that give a disk a journal or take it away. The caller checks that they are safe. */
#ifndef CFLRU_JOURNAL_SETUP_H
#define CFLRU_JOURNAL_SETUP_H

#include "find.h"

/* Writes a clean journal with the start, blocks and window of @header. Returns the disk's error. */
int journal_format(struct cflru_disk *disk, const struct cflru_journal_header *header);

/* Erases the header and its copy, where they still are. Returns the disk's error. */
int journal_erase(struct cflru_disk *disk, const struct cflru_journal_header *header);

/*
 * Takes the seal off without replaying. An intact one gives way to the sectors that it replaced.
 * Of a broken one only the marks are erased, so that no old superblock returns. Returns 0,
 * -ENOTRECOVERABLE with nothing written, or the disk's error.
 */
int journal_break_seal(struct cflru_disk *disk, u64 blocks, struct found_journal *found,
		       struct cflru_error *error);

#endif
