/* SPDX-License-Identifier: GPL-2.0-only */
/* The operations of lirs, which lirs-wsr shares. */
#ifndef CFLRU_LIRS_H
#define CFLRU_LIRS_H

#include "parts/ghost.h"
#include "parts/queue.h"

struct cflru_lirs {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_queue hir; /* the resident ones */
	struct cflru_queue lir;
	u64 *stamps; /* by slot: when it last went to the top of the stack */
	struct cflru_ghosts ghosts;
	u64 *ghost_stamps;
	u64 now;
	u32 lir_limit;
	bool returning; /* the block being admitted is to be LIR */
	bool spares_dirty; /* a dirty LIR block goes back to the top once, before it turns HIR */
};

int cflru_lirs_init(struct cflru_policy *policy);
void cflru_lirs_hit(struct cflru_policy *policy, u32 slot, bool write);
bool cflru_lirs_miss(struct cflru_policy *policy, u64 block, bool write);
u32 cflru_lirs_evict(struct cflru_policy *policy);
void cflru_lirs_insert(struct cflru_policy *policy, u32 slot, bool write);
void cflru_lirs_remove(struct cflru_policy *policy, u32 slot);
const char *cflru_lirs_list_name(const struct cflru_policy *policy, u32 slot);

#endif
