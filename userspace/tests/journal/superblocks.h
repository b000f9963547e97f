/* SPDX-License-Identifier: GPL-2.0-only */
/* Just enough of four superblocks, written down apart from module/journal/superblock.c. */
#ifndef CFLRU_TEST_SUPERBLOCKS_H
#define CFLRU_TEST_SUPERBLOCKS_H

#include "journal/format.h"

/* In the order of the numbers that marks give them. */
enum fs {
	FS_NONE,
	FS_EXT4,
	FS_XFS,
	FS_F2FS,
	FS_BTRFS,
	FS_KINDS,
};

/* Makes @head that of a file system of @blocks, whose UUID repeats the byte @uuid. */
void put_superblock(u8 *head, enum fs fs, u8 uuid, u32 blocks);

/* Whether @head has a superblock that its file system would accept. */
bool is_mountable(const u8 *head);

#endif
