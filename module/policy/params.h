/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The settings that a policy is built from. A change to any of them takes a new
 * policy. directory/config.h reads them from table lines and messages.
 */
#ifndef CFLRU_PARAMS_H
#define CFLRU_PARAMS_H

#include "../lib/keys.h"

/* 1 TiB. Leaves room in 32 bits for histories several times the cache's size. */
#define CFLRU_MAX_CAPACITY 0x10000000U

/* 16 MiB. Bounds the look-ups that one eviction can cause. */
#define CFLRU_MAX_CLUSTER 4096U

/* What cluster=auto takes where the device names no erase block: 4 MiB. */
#define CFLRU_FALLBACK_CLUSTER 1024U

/* The most blocks outside the cache whose references nhit or lru-k can remember. */
#define CFLRU_MAX_HISTORY (4 * CFLRU_MAX_CAPACITY)

/* The most references to one block that lru-k can keep. */
#define CFLRU_MAX_K 8

/* lrfu's lambda is given in millionths. */
#define CFLRU_LAMBDA_ONE 1000000U

struct cflru_params {
	const struct cflru_policy_type *policy;
	u32 window; /* percent of the capacity, or CFLRU_AUTO */
	u32 write_cost; /* of one write-back, in read misses */
	u32 cluster; /* blocks, 0 for off, or CFLRU_AUTO */
	u32 threshold; /* the reference on which nhit admits a block */
	u32 history; /* blocks outside the cache that nhit and lru-k remember, or CFLRU_AUTO */
	u32 k; /* lru-k goes by a block's Kth last reference */
	u32 lambda; /* how fast lrfu forgets, up to CFLRU_LAMBDA_ONE, or CFLRU_AUTO */

	/* These have no key: the owner of the cache fills them in. */
	u32 capacity; /* blocks, from 1 to CFLRU_MAX_CAPACITY */
	u32 erase_size; /* blocks in the device's erase block, 0 if unknown */
	u64 origin; /* where block 0 lies on the device, which aligns the clusters */
};

/* The defaults, with no capacity yet. */
void cflru_params_init(struct cflru_params *params);

/* The cluster size in force, in blocks, or 0. */
u32 cflru_params_cluster(const struct cflru_params *params);

/* The history in force, in blocks. */
u32 cflru_params_history(const struct cflru_params *params);

#endif
