/* SPDX-License-Identifier: GPL-2.0-only */
/* All caches in the system, and what one must know of the others. */
#ifndef CFLRU_REGISTRY_H
#define CFLRU_REGISTRY_H

#include "../journal/format.h"
#include "cache.h"

/*
 * Device-mapper keeps file systems and others off a device, but lets its own
 * targets share it. Two caches of the same sectors would corrupt them.
 */
int cflru_register(struct cflru_cache *cache, struct cflru_error *error);
void cflru_unregister(struct cflru_cache *cache);

/* Whether the table that @cache is to replace has the same journal. If so, sets @header. */
bool cflru_find_journal_in_use(const struct cflru_cache *cache,
			       struct cflru_journal_header *header);

/*
 * A target cannot refuse to be suspended or replaced. If the device was failing
 * then, the new table takes over the dirty blocks, as far as it has slots
 * and sits on the same device. If any are left, its first flush fails.
 * It takes over a journal that is not at rest too, or else fails all I/O.
 */
void cflru_inherit(struct cflru_cache *cache);

#endif
