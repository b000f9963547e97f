/* SPDX-License-Identifier: GPL-2.0-only */
/* Changing ext4 with its own tools. Each function returns an exit code. */
#ifndef CFLRU_JOURNAL_E2FSPROGS_H
#define CFLRU_JOURNAL_E2FSPROGS_H

#include "lib/portable.h"

#define EXT4_CUT_JOURNAL_MIB 16
#define EXT4_CUT_JOURNAL_BYTES ((u64)EXT4_CUT_JOURNAL_MIB << 20)

/* To the end of its device, also while it is mounted. */
int ext4_grow(const char *path);

/* The two below need it unmounted, and this first. @last_mount is a time, from the superblock. */
int ext4_check(const char *path, u64 last_mount);

int ext4_shrink(const char *path, u64 bytes);

/* Gives it a new journal of its own, of EXT4_CUT_JOURNAL_MIB. */
int ext4_cut_journal(const char *path);

#endif
