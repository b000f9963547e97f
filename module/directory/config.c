// SPDX-License-Identifier: GPL-2.0-only
#include "config.h"

#define DEFAULT_MAX_AGE 60
#define OWN_WORDS 6

static const char *const mode_names[] = {
	[CFLRU_WRITEBACK] = "writeback",
	[CFLRU_WRITETHROUGH] = "writethrough",
	[CFLRU_UNSAFE] = "unsafe",
};

static const char *const switch_names[] = { "off", "on" };

const char *cflru_mode_name(enum cflru_mode mode)
{
	return mode_names[mode];
}

void cflru_config_init(struct cflru_config *config, const struct cflru_params *params)
{
	*config = (struct cflru_config){
		.params = *params,
		.mode = CFLRU_WRITEBACK,
		.max_age = DEFAULT_MAX_AGE,
	};
}

int cflru_config_set(struct cflru_config *config, const char *key, const char *value,
		     struct cflru_error *error)
{
	int r;

	if (!strcmp(key, "mode")) {
		r = cflru_parse_choice(key, value, mode_names, ARRAY_SIZE(mode_names), error);
		if (r >= 0)
			config->mode = r;
	} else if (!strcmp(key, "latency")) {
		r = cflru_parse_choice(key, value, switch_names, ARRAY_SIZE(switch_names), error);
		if (r >= 0)
			config->latency = r;
	} else if (!strcmp(key, "max_age")) {
		r = cflru_parse_u32(key, value, 0, U32_MAX, &config->max_age, error);
	} else {
		r = cflru_params_set(&config->params, key, value, error);
	}
	return min(r, 0);
}

void cflru_config_format(const struct cflru_config *config, char text[CFLRU_CONFIG_TEXT])
{
	char params[CFLRU_PARAMS_TEXT];

	cflru_params_format(&config->params, params);
	snprintf(text, CFLRU_CONFIG_TEXT, "%d %s mode %s max_age %u latency %s",
		 CFLRU_PARAMS_WORDS + OWN_WORDS, params, mode_names[config->mode], config->max_age,
		 switch_names[config->latency]);
}
