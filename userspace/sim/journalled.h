/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A simulated cache with a journal. It is the model of journal/model.h, with the
 * module's own commits and zstd, over a device that only counts. Where a trace
 * has no data, each block that it writes is made to compress by a fixed factor.
 */
#ifndef CFLRU_SIM_JOURNALLED_H
#define CFLRU_SIM_JOURNALLED_H

#include "cache.h"

/* The factors for the two ends of a range. */
#define SIM_POOR_COMPRESSION 4
#define SIM_GOOD_COMPRESSION 64

/* These do for sim_cache_start(), sim_cache_feed() and sim_cache_stop(). */
int sim_journalled_start(struct sim_cache *cache, const struct sim_input *input,
			 const struct cflru_params *params);
int sim_journalled_feed(struct sim_cache *cache, const struct sim_event *events, size_t count);
void sim_journalled_stop(struct sim_cache *cache);

#endif
