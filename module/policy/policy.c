// SPDX-License-Identifier: GPL-2.0-only
#include "types.h"

/* clang-format off */
const struct cflru_policy_type *const cflru_policies[] = {
	&cflru_policy_lru,
	&cflru_policy_cflru,
	&cflru_policy_dch_cflru,
	&cflru_policy_fifo,
	&cflru_policy_lfu,
	&cflru_policy_2q,
	&cflru_policy_arc,
	&cflru_policy_larc,
	&cflru_policy_nhit,
	&cflru_policy_lru_wsr,
	&cflru_policy_ccf_lru,
	&cflru_policy_ad_lru,
	&cflru_policy_cfdc,
	&cflru_policy_watt,
	&cflru_policy_frugal,
	&cflru_policy_mru,
	&cflru_policy_clock,
	&cflru_policy_nru,
	&cflru_policy_lru_k,
	&cflru_policy_lrfu,
	&cflru_policy_lirs,
	&cflru_policy_lirs_wsr,
	&cflru_policy_car,
	&cflru_policy_cart,
	&cflru_policy_clock_pro,
	&cflru_policy_s3_fifo,
	NULL,
};

/* clang-format on */

int cflru_policy_find(const char *name, const struct cflru_policy_type **type,
		      struct cflru_error *error)
{
	const char *names[ARRAY_SIZE(cflru_policies)];
	unsigned int count;
	int found;

	for (count = 0; cflru_policies[count]; count++)
		names[count] = cflru_policies[count]->name;

	found = cflru_parse_choice("policy", name, names, count, error);
	if (found < 0)
		return found;
	*type = cflru_policies[found];
	return 0;
}

struct cflru_policy *cflru_policy_create(const struct cflru_slots *slots,
					 const struct cflru_params *params)
{
	struct cflru_arena arena = {};
	struct cflru_policy *policy = cflru_arena_alloc(&arena, 1, params->policy->size);

	if (!policy)
		return NULL;

	policy->type = params->policy;
	policy->slots = slots;
	policy->params = *params;
	policy->arena = arena;
	if (policy->type->init(policy)) {
		cflru_policy_destroy(policy);
		return NULL;
	}
	return policy;
}

void cflru_policy_destroy(struct cflru_policy *policy)
{
	if (policy)
		cflru_arena_free(&policy->arena);
}
