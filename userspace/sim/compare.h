/* SPDX-License-Identifier: GPL-2.0-only */
/* The simulator's main job: each policy at each size, on one trace. */
#ifndef CFLRU_SIM_COMPARE_H
#define CFLRU_SIM_COMPARE_H

#include "result.h"

struct sim_plan {
	struct sim_specs specs;
	struct cache_size *sizes;
	size_t nr_sizes;
	u32 write_cost;
	u32 threads; /* 0: one for each core */
	u64 busy_limit; /* if not 0: a row is left empty once its flash has worked for longer */
	bool foresight_optional; /* opt and floor are left empty on a very long trace */
};

/* Returns an exit code. The caller frees results->rows either way. */
int sim_compare(const struct sim_plan *plan, struct sim_input *input, struct sim_results *results);

/* With a zeroed row for each size and policy of @plan. */
void sim_results_init(struct sim_results *results, const struct sim_plan *plan,
		      const struct sim_input *input);

/* In blocks. A share needs the @survey of the whole trace. */
u32 sim_capacity(const struct cache_size *size, const struct sim_survey *survey);

#endif
