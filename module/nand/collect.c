// SPDX-License-Identifier: GPL-2.0-only
#include "collect.h"

int cflru_collector_init(struct cflru_collector *collector, const struct cflru_die *die)
{
	struct cflru_arena *arena = &die->nand->arena;
	struct cflru_link *valid_links = cflru_links_alloc(arena, die->nr_pebs);
	struct cflru_link *age_links = cflru_links_alloc(arena, die->nr_pebs);
	u32 i, nr_lists = cflru_peb_pages(die) + 1;

	collector->die = die;
	collector->by_valid = cflru_arena_alloc(arena, nr_lists, sizeof(*collector->by_valid));
	collector->born = cflru_arena_alloc(arena, die->nr_pebs, sizeof(*collector->born));
	if (!valid_links || !age_links || !collector->by_valid || !collector->born)
		return -ENOMEM;

	for (i = 0; i < nr_lists; i++)
		cflru_list_init(&collector->by_valid[i], valid_links);
	cflru_list_init(&collector->by_age, age_links);
	return 0;
}

void cflru_collector_add(struct cflru_collector *collector, u32 peb)
{
	collector->born[peb] = ++collector->clock;
	cflru_list_add_head(&collector->by_valid[collector->die->valid[peb]], peb);
	cflru_list_add_head(&collector->by_age, peb);
}

void cflru_collector_del(struct cflru_collector *collector, u32 peb, u32 valid)
{
	collector->born[peb] = 0;
	cflru_list_del(&collector->by_valid[valid], peb);
	cflru_list_del(&collector->by_age, peb);
}

void cflru_collector_shrunk(struct cflru_collector *collector, u32 peb)
{
	u32 valid = collector->die->valid[peb];

	if (!cflru_collector_has(collector, peb))
		return;
	cflru_list_del(&collector->by_valid[valid + 1], peb);
	cflru_list_add_head(&collector->by_valid[valid], peb);
}

static u32 pick_greedy(const struct cflru_collector *collector)
{
	const struct cflru_list *list = collector->by_valid;

	while (!list->count)
		list++;
	return list->tail;
}

/*
 * The most age x invalid / valid pages. Of the PEBs that are equally full, only
 * the one that has been left alone for longest is weighed, so that the work does
 * not grow with the device.
 */
static u32 pick_cost_benefit(const struct cflru_collector *collector)
{
	u32 pages = cflru_peb_pages(collector->die), best = CFLRU_NONE, best_cost = 1, valid;
	u64 best_benefit = 0;

	if (collector->by_valid[0].count)
		return collector->by_valid[0].tail;

	for (valid = 1; valid < pages; valid++) {
		u32 peb = collector->by_valid[valid].tail;
		u64 benefit;

		if (peb == CFLRU_NONE)
			continue;
		benefit = (collector->clock + 1 - collector->born[peb]) * (pages - valid);
		if (benefit * best_cost > best_benefit * valid) {
			best = peb;
			best_benefit = benefit;
			best_cost = valid;
		}
	}
	return best;
}

u32 cflru_collector_pick(struct cflru_collector *collector)
{
	const struct cflru_die *die = collector->die;
	u32 peb;

	if (collector->by_valid[cflru_peb_pages(die)].count == collector->by_age.count)
		return CFLRU_NONE;

	if (die->nand->config.gc == CFLRU_GC_GREEDY)
		peb = pick_greedy(collector);
	else if (die->nand->config.gc == CFLRU_GC_COST_BENEFIT)
		peb = pick_cost_benefit(collector);
	else
		peb = collector->by_age.tail;
	cflru_collector_del(collector, peb, die->valid[peb]);
	return peb;
}
