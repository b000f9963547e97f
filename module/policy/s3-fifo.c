// SPDX-License-Identifier: GPL-2.0-only
/*
 * S3-FIFO (Yang et al., SOSP 2023). A new block enters a small queue. If it is hit
 * twice there, it moves on to the main queue, and otherwise it leaves a ghost. A
 * block that has a ghost enters the main queue directly. There, each of up to three
 * hits earns a block another round.
 */
#include "parts/ghost.h"
#include "parts/tiers.h"
#include "types.h"

/* The small queue's size is the capacity divided by this. The rest is the number of ghosts. */
#define SMALL_SHARE 10
#define HITS_TO_MOVE 2
#define MAX_HITS 3

struct s3_fifo {
	struct cflru_policy policy;
	struct cflru_tiers tiers; /* the small and the main queue */
	u8 *hits; /* by slot */
	struct cflru_ghosts ghosts;
	u32 small_size;
	bool returning; /* the block being admitted had a ghost */
};

static struct s3_fifo *to_s3(const struct cflru_policy *policy)
{
	return container_of(policy, struct s3_fifo, policy);
}

static int s3_init(struct cflru_policy *policy)
{
	struct s3_fifo *s = to_s3(policy);
	u32 capacity = policy->params.capacity;

	s->small_size = max(capacity / SMALL_SHARE, 1U);
	s->hits = cflru_policy_per_slot(policy, sizeof(*s->hits));
	if (!s->hits || cflru_tiers_init(&s->tiers, policy))
		return -ENOMEM;
	return cflru_ghosts_init(&s->ghosts, &policy->arena, max(capacity - s->small_size, 1U));
}

static void s3_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);

	if (s->hits[slot] < MAX_HITS)
		s->hits[slot]++;
}

static bool s3_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);

	s->returning = cflru_ghosts_take(&s->ghosts, block) != CFLRU_NONE;
	return true;
}

static u32 s3_evict(struct cflru_policy *policy)
{
	struct s3_fifo *s = to_s3(policy);
	struct cflru_list *small_queue = &s->tiers.probation, *main_queue = &s->tiers.proven;

	while (small_queue->count >= s->small_size || !main_queue->count) {
		u32 slot = cflru_list_pop_tail(small_queue);

		if (s->hits[slot] < HITS_TO_MOVE) {
			cflru_ghosts_add(&s->ghosts, cflru_slot_block(policy->slots, slot));
			return slot;
		}
		s->hits[slot] = 0;
		cflru_tiers_add(&s->tiers, slot, true);
	}
	while (s->hits[main_queue->tail]) {
		s->hits[main_queue->tail]--;
		cflru_list_move_head(main_queue, main_queue->tail);
	}
	return cflru_list_pop_tail(main_queue);
}

static void s3_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);

	s->hits[slot] = 0;
	cflru_tiers_add(&s->tiers, slot, s->returning);
}

static void s3_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_tiers_del(&to_s3(policy)->tiers, slot);
}

static const char *s3_list_name(const struct cflru_policy *policy, u32 slot)
{
	return to_s3(policy)->tiers.is_proven[slot] ? "main" : "small";
}

const struct cflru_policy_type cflru_policy_s3_fifo = {
	.name = "s3-fifo",
	.size = sizeof(struct s3_fifo),
	.init = s3_init,
	.hit = s3_hit,
	.miss = s3_miss,
	.evict = s3_evict,
	.insert = s3_insert,
	.remove = s3_remove,
	.list_name = s3_list_name,
};
