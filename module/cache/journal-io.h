/* SPDX-License-Identifier: GPL-2.0-only */
/* The journal's own reads, writes and flushes, which go through pages taken beforehand. */
#ifndef CFLRU_JOURNAL_IO_H
#define CFLRU_JOURNAL_IO_H

#include "journal.h"

/* Sets up journal->disk. Returns 0 or -ENOMEM, and needs the second call either way. */
int cflru_journal_io_init(struct cflru_cache_journal *journal);
void cflru_journal_io_exit(struct cflru_cache_journal *journal);

#endif
