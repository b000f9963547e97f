// SPDX-License-Identifier: GPL-2.0-only
/* FIFO: evict the oldest arrival. It is LRU with hits that move nothing. */
#include "lru.h"

static void fifo_hit(struct cflru_policy *policy __always_unused, u32 slot __always_unused,
		     bool write __always_unused)
{
}

const struct cflru_policy_type cflru_policy_fifo = {
	.name = "fifo",
	.size = sizeof(struct cflru_lru),
	.init = cflru_lru_init,
	.hit = fifo_hit,
	.evict = cflru_lru_evict,
	.insert = cflru_lru_insert,
	.remove = cflru_lru_remove,
};
