// SPDX-License-Identifier: GPL-2.0-only
#include "collect.h"

int cflru_collector_init(struct cflru_collector *collector, const struct cflru_die *die)
{
	struct cflru_arena *arena = &die->nand->arena;
	struct cflru_link *valid_links = cflru_links_alloc(arena, die->nr_blocks);
	struct cflru_link *age_links = cflru_links_alloc(arena, die->nr_blocks);
	u32 i, nr_lists = cflru_block_pages(die) + 1;

	collector->die = die;
	collector->by_valid = cflru_arena_alloc(arena, nr_lists, sizeof(*collector->by_valid));
	collector->born = cflru_arena_alloc(arena, die->nr_blocks, sizeof(*collector->born));
	if (!valid_links || !age_links || !collector->by_valid || !collector->born)
		return -ENOMEM;

	for (i = 0; i < nr_lists; i++)
		cflru_list_init(&collector->by_valid[i], valid_links);
	cflru_list_init(&collector->by_age, age_links);
	return 0;
}

void cflru_collector_add(struct cflru_collector *collector, u32 block)
{
	collector->born[block] = ++collector->clock;
	cflru_list_add_head(&collector->by_valid[collector->die->valid[block]], block);
	cflru_list_add_head(&collector->by_age, block);
}

void cflru_collector_del(struct cflru_collector *collector, u32 block, u32 valid)
{
	collector->born[block] = 0;
	cflru_list_del(&collector->by_valid[valid], block);
	cflru_list_del(&collector->by_age, block);
}

void cflru_collector_shrunk(struct cflru_collector *collector, u32 block)
{
	u32 valid = collector->die->valid[block];

	if (!cflru_collector_has(collector, block))
		return;
	cflru_list_del(&collector->by_valid[valid + 1], block);
	cflru_list_add_head(&collector->by_valid[valid], block);
}

static u32 pick_greedy(const struct cflru_collector *collector)
{
	const struct cflru_list *list = collector->by_valid;

	while (!list->count)
		list++;
	return list->tail;
}

/*
 * The most age x invalid / valid pages. Of the blocks that are equally full, only
 * the one that has been left alone for longest is weighed, so that the work does
 * not grow with the device.
 */
static u32 pick_cost_benefit(const struct cflru_collector *collector)
{
	u32 pages = cflru_block_pages(collector->die), best = CFLRU_NONE, best_cost = 1, valid;
	u64 best_benefit = 0;

	if (collector->by_valid[0].count)
		return collector->by_valid[0].tail;

	for (valid = 1; valid < pages; valid++) {
		u32 block = collector->by_valid[valid].tail;
		u64 benefit;

		if (block == CFLRU_NONE)
			continue;
		benefit = (collector->clock + 1 - collector->born[block]) * (pages - valid);
		if (benefit * best_cost > best_benefit * valid) {
			best = block;
			best_benefit = benefit;
			best_cost = valid;
		}
	}
	return best;
}

u32 cflru_collector_pick(struct cflru_collector *collector)
{
	const struct cflru_die *die = collector->die;
	u32 block;

	if (collector->by_valid[cflru_block_pages(die)].count == collector->by_age.count)
		return CFLRU_NONE;

	if (die->nand->config.gc == CFLRU_GC_GREEDY)
		block = pick_greedy(collector);
	else if (die->nand->config.gc == CFLRU_GC_COST_BENEFIT)
		block = pick_cost_benefit(collector);
	else
		block = collector->by_age.tail;
	cflru_collector_del(collector, block, die->valid[block]);
	return block;
}
