// SPDX-License-Identifier: GPL-2.0-only
#include "params.h"
#include "policy.h"

#define MAX_WRITE_COST 1000
#define MAX_THRESHOLD 1000
#define NUMBER_TEXT sizeof("4294967295")
#define FORMAT \
	"policy %s window %s write_cost %u cluster %s sequential_cutoff %u threshold %u history %s"

void cflru_params_init(struct cflru_params *params)
{
	*params = (struct cflru_params){
		.policy = &cflru_policy_cflru,
		.window = 50,
		.write_cost = 8,
		.threshold = 3,
		.history = CFLRU_AUTO,
	};
}

static int parse_or_auto(const char *key, const char *value, u32 low, u32 high, u32 *result,
			 struct cflru_error *error)
{
	if (!strcmp(value, "auto"))
		*result = CFLRU_AUTO;
	else if (cflru_parse_u32(key, value, low, high, result, error))
		return cflru_refuse(error, "Invalid %s '%.40s': expected %u to %u, or auto", key,
				    value, low, high);
	return 0;
}

int cflru_params_set(struct cflru_params *params, const char *key, const char *value,
		     struct cflru_error *error)
{
	if (!strcmp(key, "policy"))
		return cflru_policy_find(value, &params->policy, error);
	if (!strcmp(key, "window"))
		return parse_or_auto(key, value, 0, 100, &params->window, error);
	if (!strcmp(key, "write_cost"))
		return cflru_parse_u32(key, value, 0, MAX_WRITE_COST, &params->write_cost, error);
	if (!strcmp(key, "cluster"))
		return parse_or_auto(key, value, 0, CFLRU_MAX_CLUSTER, &params->cluster, error);
	if (!strcmp(key, "sequential_cutoff"))
		return cflru_parse_u32(key, value, 0, CFLRU_AUTO - 1, &params->sequential_cutoff,
				       error);
	if (!strcmp(key, "threshold"))
		return cflru_parse_u32(key, value, 1, MAX_THRESHOLD, &params->threshold, error);
	if (!strcmp(key, "history"))
		return parse_or_auto(key, value, 1, CFLRU_MAX_HISTORY, &params->history, error);

	cflru_refuse(error, "Unknown key '%.40s'", key);
	return -ENOENT;
}

static const char *format_or_auto(u32 value, char text[NUMBER_TEXT])
{
	if (value == CFLRU_AUTO)
		return "auto";
	snprintf(text, NUMBER_TEXT, "%u", value);
	return text;
}

void cflru_params_format(const struct cflru_params *params, char text[CFLRU_PARAMS_TEXT])
{
	char window[NUMBER_TEXT], cluster[NUMBER_TEXT], history[NUMBER_TEXT];

	snprintf(text, CFLRU_PARAMS_TEXT, FORMAT, params->policy->name,
		 format_or_auto(params->window, window), params->write_cost,
		 format_or_auto(params->cluster, cluster), params->sequential_cutoff,
		 params->threshold, format_or_auto(params->history, history));
}

u32 cflru_params_cluster(const struct cflru_params *params)
{
	if (params->cluster != CFLRU_AUTO)
		return params->cluster;
	if (!params->erase_size)
		return CFLRU_FALLBACK_CLUSTER;
	return min(params->erase_size, CFLRU_MAX_CLUSTER);
}
