// SPDX-License-Identifier: GPL-2.0-only
/*
 * CFDC (Ou, Haerder and Jin, 2009): as cflru, but the dirty blocks in the window
 * are grouped by neighbourhood. With no clean block there, the group with the
 * lowest
 *
 *	spread / (size^2 x age)
 *
 * is drained, oldest block first. The spread is the sum of the distances between
 * its blocks in their order of arrival. So large, sequential and old groups go
 * first. The inverse of that value grows steadily with age, so a tournament finds it.
 */
#include "parts/clean-first.h"
#include "parts/ghost.h"
#include "parts/tournament.h"
#include "parts/window.h"

/* 64 blocks, which keeps size^2 and the spread within what a runner can hold. */
#define GROUP_SHIFT 6

/* When the window's size changes, its boundary follows by this many blocks an eviction. */
#define CATCH_UP 4

/* Where a block is, if not in a group. */
#define WORKING CFLRU_NONE
#define CLEAN (CFLRU_NONE - 1)

struct group {
	struct cflru_list blocks;
	u32 spread;
};

struct cfdc {
	struct cflru_policy policy;
	struct cflru_window window;
	struct cflru_list working; /* before the window; shares its links with the groups */
	struct cflru_bundles bundles;
	struct cflru_clean_first waning; /* all blocks in the window */
	u32 *places; /* by slot: WORKING, CLEAN or a group's id */
	struct cflru_ghosts ids; /* gives each neighbourhood in use its id */
	struct group *groups;
	struct cflru_tournament
		tournament; /* a tick for each block that joins a group or is hit in one */
	u32 draining; /* a group, or CFLRU_NONE */
};

static struct cfdc *to_cfdc(const struct cflru_policy *policy)
{
	return container_of(policy, struct cfdc, policy);
}

static int cfdc_init(struct cflru_policy *policy)
{
	struct cfdc *c = to_cfdc(policy);
	struct cflru_link *links = cflru_policy_per_slot(policy, sizeof(*links));
	u32 limit;

	cflru_window_init(&c->window, &policy->params);
	limit = max(cflru_window_limit(&c->window), 1U);
	cflru_list_init(&c->working, links);
	c->draining = CFLRU_NONE;
	c->places = cflru_policy_per_slot(policy, sizeof(*c->places));
	c->groups = cflru_arena_alloc(&policy->arena, limit, sizeof(*c->groups));
	if (!links || !c->places || !c->groups || cflru_bundles_init(&c->bundles, policy, limit) ||
	    cflru_clean_first_init(&c->waning, policy, &c->bundles) ||
	    cflru_ghosts_init(&c->ids, &policy->arena, limit))
		return -ENOMEM;
	return cflru_tournament_init(&c->tournament, &policy->arena, limit);
}

static u32 distance(const struct cfdc *c, u32 left, u32 right)
{
	u64 a, b;

	if (left == CFLRU_NONE || right == CFLRU_NONE)
		return 0;
	a = cflru_slot_block(c->policy.slots, left);
	b = cflru_slot_block(c->policy.slots, right);
	return a > b ? a - b : b - a;
}

/* What @slot adds to the spread of its group. */
static u32 detour(const struct cfdc *c, u32 slot)
{
	struct cflru_link link = c->working.links[slot];

	return distance(c, link.older, slot) + distance(c, slot, link.newer) -
	       distance(c, link.older, link.newer);
}

static void rank_group(struct cfdc *c, u32 id)
{
	const struct group *group = &c->groups[id];

	c->tournament.runners[id].distance = group->blocks.count * group->blocks.count;
	c->tournament.runners[id].time = max(group->spread, 1U);
	cflru_tournament_changed(&c->tournament, id);
}

static void join_group(struct cfdc *c, u32 slot)
{
	u64 neighbourhood = cflru_slot_block(c->policy.slots, slot) >> GROUP_SHIFT;
	u32 id = cflru_ghosts_find(&c->ids, neighbourhood);

	if (id == CFLRU_NONE) {
		id = cflru_ghosts_add(&c->ids, neighbourhood);
		cflru_list_init(&c->groups[id].blocks, c->working.links);
		c->tournament.runners[id].start = c->tournament.now;
	}
	c->tournament.now++;
	c->places[slot] = id;
	cflru_list_add_head(&c->groups[id].blocks, slot);
	c->groups[id].spread += detour(c, slot);
	rank_group(c, id);
}

static void leave_group(struct cfdc *c, u32 slot)
{
	u32 id = c->places[slot];
	struct group *group = &c->groups[id];

	group->spread -= detour(c, slot);
	cflru_list_del(&group->blocks, slot);
	c->places[slot] = CLEAN;
	rank_group(c, id);
	if (group->blocks.count)
		return;

	cflru_ghosts_del(&c->ids, id);
	if (c->draining == id)
		c->draining = CFLRU_NONE;
}

static bool is_grouped(const struct cfdc *c, u32 slot)
{
	return c->places[slot] < CLEAN;
}

static void cfdc_remove(struct cflru_policy *policy, u32 slot)
{
	struct cfdc *c = to_cfdc(policy);

	if (c->places[slot] == WORKING) {
		cflru_list_del(&c->working, slot);
		return;
	}
	if (is_grouped(c, slot))
		leave_group(c, slot);
	cflru_clean_first_del(&c->waning, slot);
	c->places[slot] = WORKING;
}

static bool working_overflows(const struct cfdc *c)
{
	return c->working.count > c->policy.params.capacity - c->window.size;
}

static void grow_window(struct cfdc *c)
{
	u32 slot = cflru_list_pop_tail(&c->working);

	cflru_clean_first_add(&c->waning, slot, 0);
	c->places[slot] = CLEAN;
	if (cflru_slot_is_dirty(c->policy.slots, slot))
		join_group(c, slot);
}

static void shrink_window(struct cfdc *c)
{
	u32 slot = cflru_queue_head(&c->waning.queue);

	cfdc_remove(&c->policy, slot);
	cflru_list_add_tail(&c->working, slot);
}

static void add_to_head(struct cfdc *c, u32 slot)
{
	cflru_list_add_head(&c->working, slot);
	c->places[slot] = WORKING;
	if (working_overflows(c))
		grow_window(c);
}

static void cfdc_hit(struct cflru_policy *policy, u32 slot, bool write __always_unused)
{
	struct cfdc *c = to_cfdc(policy);

	/* A group that is still in use is young again. */
	if (is_grouped(c, slot))
		c->tournament.runners[c->places[slot]].start = c->tournament.now++;
	cfdc_remove(policy, slot);
	add_to_head(c, slot);
	cflru_window_referenced(&c->window, false);
}

static u32 choose_victim(struct cfdc *c)
{
	u32 clean = cflru_clean_first_find(&c->waning, U32_MAX);

	if (clean != CFLRU_NONE)
		return clean;
	if (c->draining == CFLRU_NONE)
		c->draining = cflru_tournament_leader(&c->tournament);
	return c->draining == CFLRU_NONE ? c->working.tail : c->groups[c->draining].blocks.tail;
}

static u32 cfdc_evict(struct cflru_policy *policy)
{
	struct cfdc *c = to_cfdc(policy);
	u32 i, victim;

	for (i = 0; i < CATCH_UP; i++) {
		if (c->waning.queue.count > c->window.size)
			shrink_window(c);
		else if (working_overflows(c))
			grow_window(c);
	}

	victim = choose_victim(c);
	cfdc_remove(policy, victim);
	cflru_window_evicted(&c->window, cflru_slot_is_dirty(policy->slots, victim));
	return victim;
}

static void cfdc_insert(struct cflru_policy *policy, u32 slot, bool write)
{
	struct cfdc *c = to_cfdc(policy);

	add_to_head(c, slot);
	cflru_window_referenced(&c->window, !write);
}

static void cfdc_dirty_changed(struct cflru_policy *policy, u32 slot)
{
	struct cfdc *c = to_cfdc(policy);

	if (c->places[slot] == WORKING)
		return;
	cflru_clean_first_changed(&c->waning, slot);
	if (is_grouped(c, slot))
		leave_group(c, slot);
	else
		join_group(c, slot);
}

static u32 cfdc_window(const struct cflru_policy *policy)
{
	return to_cfdc(policy)->window.size;
}

static const char *cfdc_list_name(const struct cflru_policy *policy, u32 slot)
{
	const struct cfdc *c = to_cfdc(policy);

	if (is_grouped(c, slot))
		return "grouped";
	return c->places[slot] == CLEAN ? "clean" : "working";
}

const struct cflru_policy_type cflru_policy_cfdc = {
	.name = "cfdc",
	.size = sizeof(struct cfdc),
	.init = cfdc_init,
	.hit = cfdc_hit,
	.evict = cfdc_evict,
	.insert = cfdc_insert,
	.remove = cfdc_remove,
	.dirty_changed = cfdc_dirty_changed,
	.window = cfdc_window,
	.list_name = cfdc_list_name,
};
