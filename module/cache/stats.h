/* SPDX-License-Identifier: GPL-2.0-only */
/* Status lines and debugfs files. Scripts read them: add keys at the end, and rename none. */
#ifndef CFLRU_STATS_H
#define CFLRU_STATS_H

#include "cache.h"

extern const struct cflru_debugfs_file cflru_cache_files[];

void cflru_status(struct dm_target *ti, status_type_t type, unsigned int flags, char *result,
		  unsigned int maxlen);
void cflru_reset_stats(struct cflru_cache *cache);

#endif
