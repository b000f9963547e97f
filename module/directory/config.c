// SPDX-License-Identifier: GPL-2.0-only
#include "config.h"
#include "../policy/policy.h"

#define DEFAULT_MAX_AGE 60
#define MAX_WRITE_COST 1000
#define MAX_THRESHOLD 1000

static const char *const mode_names[] = {
	[CFLRU_WRITEBACK] = "writeback",
	[CFLRU_WRITETHROUGH] = "writethrough",
	[CFLRU_UNSAFE] = "unsafe",
	[CFLRU_DELAYED] = "delayed",
};

static int parse_policy(const char *text, void *field, struct cflru_error *error)
{
	return cflru_policy_find(text, field, error);
}

static const char *show_policy(const void *field)
{
	return (*(const struct cflru_policy_type *const *)field)->name;
}

#define KEY(field) .name = #field, CFLRU_KEY_FIELD(struct cflru_config, field)
#define PARAM(field) .name = #field, CFLRU_KEY_FIELD(struct cflru_config, params.field)

/* Table lines have them in this order, which scripts rely on: add at the end. */
const struct cflru_key cflru_config_keys[] = {
	{ PARAM(policy), .parse = parse_policy, .show = show_policy },
	{ PARAM(window), .high = 100, .or_auto = true },
	{ PARAM(write_cost), .high = MAX_WRITE_COST },
	{ PARAM(cluster), .high = CFLRU_MAX_CLUSTER, .unit = CFLRU_UNIT_BLOCKS, .or_auto = true },
	{ KEY(sequential_cutoff), .high = CFLRU_AUTO - 1, .unit = CFLRU_UNIT_BLOCKS },
	{ PARAM(threshold), .low = 1, .high = MAX_THRESHOLD },
	{ PARAM(history), .low = 1, .high = CFLRU_MAX_HISTORY, .unit = CFLRU_UNIT_BLOCKS,
	  .or_auto = true },
	{ KEY(mode), CFLRU_KEY_NAMES(mode_names) },
	{ KEY(max_age), .high = U32_MAX, .unit = CFLRU_UNIT_SECONDS },
	{ KEY(latency), CFLRU_KEY_NAMES(cflru_switch_names) },
	{ KEY(flush_on_close), CFLRU_KEY_NAMES(cflru_switch_names) },
	{ KEY(journal), .low = 1, .high = U64_MAX >> 1, .unit = CFLRU_UNIT_SECTORS },
	{ PARAM(k), .low = 1, .high = CFLRU_MAX_K },
	{ PARAM(lambda), .high = CFLRU_LAMBDA_ONE, .or_auto = true },
	{},
};

const char *cflru_mode_name(enum cflru_mode mode)
{
	return mode_names[mode];
}

void cflru_config_init(struct cflru_config *config)
{
	*config = (struct cflru_config){ .mode = CFLRU_WRITEBACK, .max_age = DEFAULT_MAX_AGE };
	cflru_params_init(&config->params);
}

int cflru_config_set(struct cflru_config *config, const char *key, const char *value,
		     struct cflru_error *error)
{
	int row = cflru_keys_set(cflru_config_keys, config, key, value, error);

	return min(row, 0);
}

void cflru_config_format(const struct cflru_config *config, char text[CFLRU_CONFIG_TEXT])
{
	cflru_keys_format(cflru_config_keys, config, U32_MAX, text, CFLRU_CONFIG_TEXT);
}
