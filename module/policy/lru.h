/* SPDX-License-Identifier: GPL-2.0-only */
/* The operations of lru, for the policies that differ from it in only some. */
#ifndef CFLRU_LRU_H
#define CFLRU_LRU_H

#include "policy.h"

struct cflru_lru {
	struct cflru_policy policy;
	struct cflru_list list;
};

int cflru_lru_init(struct cflru_policy *policy);
void cflru_lru_hit(struct cflru_policy *policy, u32 slot, bool write);
u32 cflru_lru_evict(struct cflru_policy *policy);
void cflru_lru_insert(struct cflru_policy *policy, u32 slot, bool write);
void cflru_lru_remove(struct cflru_policy *policy, u32 slot);

#endif
