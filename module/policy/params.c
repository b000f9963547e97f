// SPDX-License-Identifier: GPL-2.0-only
#include "params.h"
#include "policy.h"

/* What history=auto remembers, in capacities. */
#define AUTO_HISTORY 4

void cflru_params_init(struct cflru_params *params)
{
	*params = (struct cflru_params){
		.policy = &cflru_policy_cflru,
		.window = 50,
		.write_cost = 8,
		.threshold = 3,
		.history = CFLRU_AUTO,
		.k = 2,
		.lambda = CFLRU_AUTO,
	};
}

u32 cflru_params_cluster(const struct cflru_params *params)
{
	if (params->cluster != CFLRU_AUTO)
		return params->cluster;
	if (!params->erase_size)
		return CFLRU_FALLBACK_CLUSTER;
	return min(params->erase_size, CFLRU_MAX_CLUSTER);
}

u32 cflru_params_history(const struct cflru_params *params)
{
	return params->history == CFLRU_AUTO ? AUTO_HISTORY * params->capacity : params->history;
}
