/* SPDX-License-Identifier: GPL-2.0-only */
/* Changing an unmounted ext4 with its own tools. Each function returns an exit code. */
#ifndef CFLRU_JOURNAL_E2FSPROGS_H
#define CFLRU_JOURNAL_E2FSPROGS_H

#include "lib/portable.h"

#define EXT4_CUT_JOURNAL_MIB 16

/* The others need this first. */
int ext4_check(const char *path);

int ext4_shrink(const char *path, u64 bytes);

/* Gives it a new journal of its own, of EXT4_CUT_JOURNAL_MIB. */
int ext4_cut_journal(const char *path);

#endif
