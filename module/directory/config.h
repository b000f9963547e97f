/* SPDX-License-Identifier: GPL-2.0-only */
/* The keys of a cache, for table lines, messages and the simulator alike. */
#ifndef CFLRU_CONFIG_H
#define CFLRU_CONFIG_H

#include "../policy/params.h"

enum cflru_mode {
	CFLRU_WRITEBACK,
	CFLRU_WRITETHROUGH,
	CFLRU_UNSAFE,
	CFLRU_DELAYED,
};

/* The fields are named as their keys, which Documentation/targets.md explains. */
struct cflru_config {
	struct cflru_params params;
	u32 sequential_cutoff; /* blocks, or 0 for off */
	u32 mode;
	u32 max_age; /* seconds, or 0 for no limit */
	u32 latency;
	u32 flush_on_close;
	u64 journal; /* its first sector on the device, or 0 for none */
};

/* Ends with a zeroed row. */
extern const struct cflru_key cflru_config_keys[];

/* The defaults, with no capacity yet. */
void cflru_config_init(struct cflru_config *config);

/*
 * Returns 0, -ENOENT for an unknown @key, or -EINVAL for a bad @value.
 * A failure fills in @error and changes nothing.
 */
int cflru_config_set(struct cflru_config *config, const char *key, const char *value,
		     struct cflru_error *error);

/* The end of a table line: COUNT KEY VALUE ... */
#define CFLRU_CONFIG_TEXT 320
void cflru_config_format(const struct cflru_config *config, char text[CFLRU_CONFIG_TEXT]);

const char *cflru_mode_name(enum cflru_mode mode);

#endif
