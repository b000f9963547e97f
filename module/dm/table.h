/* SPDX-License-Identifier: GPL-2.0-only */
/* What the constructors of both targets share. */
#ifndef CFLRU_TABLE_H
#define CFLRU_TABLE_H

#include <linux/device-mapper.h>

#include "../lib/setting.h"

/* Reads the end of a table line, [COUNT KEY VALUE ...], and calls @set for each pair. */
int cflru_table_parse_pairs(struct dm_arg_set *args,
			    int (*set)(void *context, const char *key, const char *value,
				       struct cflru_error *error),
			    void *context, struct cflru_error *error);

/*
 * Logs @error, which names the bad word, and returns @r. ti->error cannot hold
 * it, because device-mapper reads that after the constructor has freed all.
 */
int cflru_table_refuse(struct dm_target *ti, int r, const struct cflru_error *error);

#endif
