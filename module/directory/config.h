/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The keys of the cflru target, in table lines and messages alike. This also
 * compiles into userspace, where it is fuzzed.
 */
#ifndef CFLRU_CONFIG_H
#define CFLRU_CONFIG_H

#include "../policy/params.h"

enum cflru_mode {
	CFLRU_WRITEBACK,
	CFLRU_WRITETHROUGH,
	CFLRU_UNSAFE,
};

struct cflru_config {
	struct cflru_params params;
	enum cflru_mode mode;
	u32 max_age; /* seconds, or 0 for no limit */
	bool latency; /* whether to keep the histograms */
};

void cflru_config_init(struct cflru_config *config, const struct cflru_params *params);

/* Returns 0, or as cflru_params_set() does. */
int cflru_config_set(struct cflru_config *config, const char *key, const char *value,
		     struct cflru_error *error);

/* The end of a table line: COUNT KEY VALUE ... */
#define CFLRU_CONFIG_TEXT (CFLRU_PARAMS_TEXT + 64)
void cflru_config_format(const struct cflru_config *config, char text[CFLRU_CONFIG_TEXT]);

const char *cflru_mode_name(enum cflru_mode mode);

#endif
