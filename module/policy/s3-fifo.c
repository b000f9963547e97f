// SPDX-License-Identifier: GPL-2.0-only
/*
 * S3-FIFO (Yang et al., SOSP 2023). A new block enters a small queue. If it is hit
 * twice there, it moves on to the main queue, and otherwise it leaves a ghost. A
 * block that has a ghost enters the main queue directly. There, each of up to three
 * hits earns a block another round.
 */
#include "parts/ghost.h"
#include "parts/queue.h"
#include "types.h"

/* The small queue's size is the capacity divided by this. The rest is the number of ghosts. */
#define SMALL_SHARE 10

struct s3_fifo {
	struct cflru_policy policy;
	struct cflru_bundles bundles;
	struct cflru_queue small;
	struct cflru_queue main;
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
	if (cflru_bundles_init(&s->bundles, policy, capacity))
		return -ENOMEM;
	cflru_queue_init(&s->small, &s->bundles);
	cflru_queue_init(&s->main, &s->bundles);
	return cflru_ghosts_init(&s->ghosts, &policy->arena, max(capacity - s->small_size, 1U));
}

/* In the small queue, the first hit earns a chance that is barred until the second. */
static void s3_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);
	u32 marks = cflru_marks(&s->bundles, slot);

	if (cflru_queue_of(&s->bundles, slot) == &s->small)
		cflru_set_marks(&s->bundles, slot, marks ? 1 : 1 | CFLRU_BARRED);
	else if (marks < CFLRU_CHANCES)
		cflru_set_marks(&s->bundles, slot, marks + 1);
}

static bool s3_miss(struct cflru_policy *policy, u64 block, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);

	s->returning = cflru_ghosts_take(&s->ghosts, block) != CFLRU_NONE;
	return true;
}

/* How many blocks the small queue must give before it is the main one's turn. */
static u32 small_excess(const struct s3_fifo *s)
{
	return s->small.count >= s->small_size ? s->small.count - s->small_size + 1 :
						 !s->main.count;
}

static u32 s3_evict(struct cflru_policy *policy)
{
	struct s3_fifo *s = to_s3(policy);
	u32 victim;

	if (small_excess(s) && cflru_queue_spares_tail(&s->small))
		cflru_queue_promote(&s->small, &s->main, small_excess(s));
	if (!small_excess(s)) {
		cflru_queue_turn(&s->main);
		return cflru_queue_pop(&s->main);
	}
	victim = cflru_queue_pop(&s->small);
	cflru_ghosts_add(&s->ghosts, cflru_slot_block(policy->slots, victim));
	return victim;
}

static void s3_insert(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct s3_fifo *s = to_s3(policy);

	cflru_queue_add(s->returning ? &s->main : &s->small, slot, 0);
}

static void s3_remove(struct cflru_policy *policy, u32 slot)
{
	cflru_queue_del(&to_s3(policy)->bundles, slot);
}

static const char *s3_list_name(const struct cflru_policy *policy, u32 slot)
{
	const struct s3_fifo *s = to_s3(policy);

	return cflru_queue_of(&s->bundles, slot) == &s->main ? "main" : "small";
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
