// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: The page-mapped FTL
 *
 * Host writes and copies go to the end of one log. One PEB's worth of erased
 * pages is held back, which is all that collecting a victim needs, and is not
 * part of the spare area. Cost-benefit collection gives the copies a log of their
 * own: a PEB's age says little unless old data is kept apart from new.
 *
 * A victim that its erase will retire gives no PEB back. It is therefore put
 * aside until other victims have made room for its pages. When they cannot, the
 * spare area is used up and the device is at the end of its life.
 */
#include "age.h"
#include "collect.h"

#define RESERVED_PEBS 1

/* The end of a log. */
struct frontier {
	u32 peb;
	u32 left; /* erased pages; at 0, no PEB is open */
};

struct page_ftl {
	struct cflru_collector collector;
	struct cflru_list doomed;
	struct frontier frontiers[2];
	struct frontier *writes;
	struct frontier *copies;
};

static bool copies_apart(const struct cflru_nand_config *config)
{
	return config->gc == CFLRU_GC_COST_BENEFIT;
}

static u32 page_extra_pebs(const struct cflru_nand_config *config, u32 spare)
{
	return max(spare, 1U) + RESERVED_PEBS + copies_apart(config);
}

static int page_init(struct cflru_die *die)
{
	struct page_ftl *ftl = cflru_arena_alloc(&die->nand->arena, 1, sizeof(*ftl));

	if (!ftl || cflru_collector_init(&ftl->collector, die))
		return -ENOMEM;
	/* A PEB that was put aside is no candidate, so its links are free. */
	cflru_list_init(&ftl->doomed, ftl->collector.by_age.links);
	ftl->writes = &ftl->frontiers[0];
	ftl->copies = &ftl->frontiers[copies_apart(&die->nand->config)];
	die->ftl_state = ftl;
	return 0;
}

static void close_peb(struct cflru_die *die, u32 peb)
{
	struct page_ftl *ftl = die->ftl_state;

	cflru_die_close(die, peb);
	cflru_collector_add(&ftl->collector, peb);
}

static u32 next_ppn(struct cflru_die *die, struct frontier *frontier)
{
	if (!frontier->left) {
		frontier->peb = cflru_die_open(die);
		frontier->left = cflru_peb_pages(die);
	}
	return cflru_ppn(die, frontier->peb, cflru_peb_pages(die) - frontier->left);
}

static void advance(struct cflru_die *die, struct frontier *frontier)
{
	if (!--frontier->left)
		close_peb(die, frontier->peb);
}

static void collect(struct cflru_die *die, u32 victim)
{
	struct page_ftl *ftl = die->ftl_state;
	u32 ppn;

	for (ppn = cflru_ppn(die, victim, 0); die->valid[victim]; ppn++) {
		u32 lpn = cflru_sparse_get(&die->owners, ppn);

		if (lpn == CFLRU_NONE)
			continue;
		cflru_die_copy(die, lpn, next_ppn(die, ftl->copies));
		advance(die, ftl->copies);
	}
	cflru_die_erase(die, victim);
}

/* Whether @pages can be programmed without touching the reserve. */
static bool has_room(const struct cflru_die *die, const struct frontier *frontier, u32 pages)
{
	u64 erased = ((u64)cflru_die_free_pebs(die) << die->peb_shift) + frontier->left;

	return erased >= pages + RESERVED_PEBS * cflru_peb_pages(die);
}

static int make_room(struct cflru_die *die)
{
	struct page_ftl *ftl = die->ftl_state;

	while (!has_room(die, ftl->writes, 1) || ftl->doomed.count) {
		u32 victim;

		if (ftl->doomed.count && has_room(die, ftl->copies, die->valid[ftl->doomed.tail])) {
			collect(die, cflru_list_pop_tail(&ftl->doomed));
			continue;
		}
		victim = cflru_collector_pick(&ftl->collector);
		if (victim == CFLRU_NONE)
			return has_room(die, ftl->writes, 1) ? 0 : -EROFS;
		if (cflru_die_doomed(die, victim))
			cflru_list_add_head(&ftl->doomed, victim);
		else
			collect(die, victim);
	}
	return 0;
}

static void page_trimmed(struct cflru_die *die, u32 peb)
{
	struct page_ftl *ftl = die->ftl_state;

	cflru_collector_shrunk(&ftl->collector, peb);
}

static int page_write(struct cflru_die *die, u32 lpn)
{
	struct page_ftl *ftl = die->ftl_state;
	u32 old;

	if (make_room(die))
		return -EROFS;
	old = cflru_die_program(die, lpn, next_ppn(die, ftl->writes));
	if (old != CFLRU_NONE)
		cflru_collector_shrunk(&ftl->collector, old);
	advance(die, ftl->writes);
	return 0;
}

static void page_moved(struct cflru_die *die, u32 from, u32 to)
{
	struct page_ftl *ftl = die->ftl_state;

	if (cflru_collector_has(&ftl->collector, from))
		cflru_collector_del(&ftl->collector, from, die->valid[to]);
	else /* It was put aside, and the endurance has been raised since. */
		cflru_list_del(&ftl->doomed, from);
	cflru_collector_add(&ftl->collector, to);
}

static void page_age(struct cflru_die *die)
{
	u32 nr_pebs = die->nr_pebs - RESERVED_PEBS - copies_apart(&die->nand->config);

	cflru_die_scatter(die, nr_pebs);
	while (nr_pebs--)
		close_peb(die, cflru_die_open(die));
}

const struct cflru_ftl cflru_ftl_page = {
	.extra_pebs = page_extra_pebs,
	.init = page_init,
	.write = page_write,
	.moved = page_moved,
	.trimmed = page_trimmed,
	.age = page_age,
};
