/* SPDX-License-Identifier: GPL-2.0-only */
/* Giving a new cache the journal that its table names. None of these writes to the device. */
#ifndef CFLRU_ATTACH_H
#define CFLRU_ATTACH_H

#include "journal.h"

/* Finds the journal on the device. Call cflru_detach_journal() even if it fails. */
int cflru_attach_journal(struct cflru_cache *cache, struct cflru_error *error);

/* Takes its memory, once the directory is there. Returns 0 or -ENOMEM. */
int cflru_allocate_journal(struct cflru_cache *cache);

/* Refuses a journal that needs recovery, or that a file system has grown into. */
int cflru_examine_journal(struct cflru_cache *cache, struct cflru_error *error);

void cflru_detach_journal(struct cflru_cache *cache);

#endif
