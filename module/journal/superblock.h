/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that the journal knows of file systems: how to tell each by its
 * superblock, where it ends, and how to make its tools leave it alone.
 */
#ifndef CFLRU_JOURNAL_SUPERBLOCK_H
#define CFLRU_JOURNAL_SUPERBLOCK_H

#include "format.h"

/* Each function gets the start of the superblock, and may look at the rest of its block. */
struct cflru_superblock {
	const char *name;
	u32 number; /* by which a mark names it */
	u32 sector; /* of the head */
	bool (*matches)(const u8 *super);

	/* The size of the file system on this device, or U64_MAX if that overflows. */
	u64 (*bytes)(const u8 *super);

	/* Changes only the first sector, which already has the mark. It must still match. */
	void (*spoil)(u8 *super);
	bool (*is_spoiled)(const u8 *super);

	/* The bytes by which a device is looked up: its UUID, and its label if that follows. */
	u32 name_offset;
	u32 name_size;
};

/* Ends with a zeroed row. */
extern const struct cflru_superblock cflru_superblocks[];

/* Returns the superblock that @sector of @head holds, or NULL. */
const struct cflru_superblock *cflru_superblock_at(const u8 *head, u32 sector);

/* Returns the file system that begins with @head and sets *@bytes to its size, or returns NULL. */
const struct cflru_superblock *cflru_file_system(const u8 *head, u64 *bytes);

#endif
