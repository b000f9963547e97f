/* SPDX-License-Identifier: GPL-2.0-only */
/* Messages: changing a live cache. */
#ifndef CFLRU_CONTROL_H
#define CFLRU_CONTROL_H

#include "cache.h"

int cflru_message(struct dm_target *ti, unsigned int argc, char **argv, char *result,
		  unsigned int maxlen);

/* Takes every block out of the cache, and fails if a dirty one has to stay. */
int cflru_empty(struct cflru_cache *cache);

/* Refuses a mode that the other settings do not allow. */
int cflru_check_mode(const struct cflru_config *config, struct cflru_error *error);

/* Logs what the mode can lose, if anything. */
void cflru_warn_of_mode(const struct cflru_cache *cache);

#endif
