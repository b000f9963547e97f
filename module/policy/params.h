/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The settings that decide who stays in the cache and what is written back
 * together. Table lines, messages and the simulator all read them here.
 */
#ifndef CFLRU_PARAMS_H
#define CFLRU_PARAMS_H

#include "../lib/setting.h"

/* 1 TiB. Leaves room in 32 bits for histories several times the cache's size. */
#define CFLRU_MAX_CAPACITY 0x10000000U

/* 16 MiB. Bounds the look-ups that one eviction can cause. */
#define CFLRU_MAX_CLUSTER 4096U

/* What cluster=auto takes where the device names no erase block: 4 MiB. */
#define CFLRU_FALLBACK_CLUSTER 1024U

/* The most blocks outside the cache whose references nhit can count. */
#define CFLRU_MAX_HISTORY (4 * CFLRU_MAX_CAPACITY)

/* The value of a setting that was given as "auto". */
#define CFLRU_AUTO U32_MAX

struct cflru_params {
	const struct cflru_policy_type *policy;
	u32 window; /* percent of the capacity, or CFLRU_AUTO */
	u32 write_cost; /* of one write-back, in read misses */
	u32 cluster; /* blocks, 0 for off, or CFLRU_AUTO */
	u32 sequential_cutoff; /* blocks, 0 for off */
	u32 threshold; /* the reference on which nhit admits a block */
	u32 history; /* blocks outside the cache that nhit counts, or CFLRU_AUTO */

	/* These have no key: the owner of the cache fills them in. */
	u32 capacity; /* blocks, from 1 to CFLRU_MAX_CAPACITY */
	u32 erase_size; /* blocks in the device's erase block, 0 if unknown */
	u64 origin; /* where block 0 lies on the device, which aligns the clusters */
};

/* The defaults, with no capacity yet. */
void cflru_params_init(struct cflru_params *params);

/*
 * Returns 0, -ENOENT for an unknown @key, or -EINVAL for a bad @value.
 * A failure fills in @error and changes nothing.
 */
int cflru_params_set(struct cflru_params *params, const char *key, const char *value,
		     struct cflru_error *error);

/* Every key with its value, as CFLRU_PARAMS_WORDS words that cflru_params_set() reads back. */
#define CFLRU_PARAMS_WORDS 14
#define CFLRU_PARAMS_TEXT 192
void cflru_params_format(const struct cflru_params *params, char text[CFLRU_PARAMS_TEXT]);

/* The cluster size in force, in blocks, or 0. */
u32 cflru_params_cluster(const struct cflru_params *params);

#endif
