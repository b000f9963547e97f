/* SPDX-License-Identifier: GPL-2.0-only */
/* Takes many caches through one trace, on all cores. Each function returns an exit code. */
#ifndef CFLRU_SIM_RUN_H
#define CFLRU_SIM_RUN_H

#include "cache.h"

/* All caches together, batch by batch as the trace is parsed. It needs no temporary file. */
int sim_run_streaming(struct sim_cache *caches, size_t count, struct sim_input *input,
		      unsigned int threads);

/* Each cache by itself, from the spool. Only those that are running take memory. */
int sim_run_spooled(struct sim_cache *caches, size_t count, struct sim_input *input,
		    unsigned int threads);

/* Works out, from the spool, the @future of the given @gain. */
int sim_foresee(struct sim_future *future, enum sim_gain gain, const struct sim_input *input);

#endif
