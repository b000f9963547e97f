// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: The log-block FTL (BAST)
 *
 * Each LEB has a data PEB, where every page lies in its own
 * place. Writes are appended to a log PEB that serves this LEB alone.
 * A log is merged when it is full, or when it is the least recently written and
 * another LEB needs one:
 *
 * switch:  it holds all pages in order, and becomes the data PEB as it is.
 * partial: it holds the first pages in order; the others are copied in behind.
 * full:    the newest version of every page is copied to a third PEB.
 */
#include "../lib/list.h"
#include "flash.h"

/* The third PEB of a full merge. */
#define RESERVED_PEBS 1

struct bast_log {
	u32 leb;
	u32 peb;
	u32 used;
	bool in_order;
};

/* Either field is CFLRU_NONE while the LEB has no such thing. */
struct bast_leb {
	u32 data_peb;
	u32 log;
};

struct bast_ftl {
	struct bast_leb *lebs;
	u32 *serves; /* by data PEB: its LEB */
	struct bast_log *logs;
	struct cflru_list active; /* logs, by their last write */
	struct cflru_list idle;
};

static u32 bast_extra_pebs(const struct cflru_nand_config *config, u32 spare)
{
	return spare + config->log_blocks + RESERVED_PEBS;
}

static int bast_init(struct cflru_die *die)
{
	u32 nr_logs = die->nand->config.log_blocks, i;
	struct cflru_arena *arena = &die->nand->arena;
	struct bast_ftl *ftl = cflru_arena_alloc(arena, 1, sizeof(*ftl));
	struct cflru_link *links = cflru_links_alloc(arena, nr_logs);

	if (!ftl || !links)
		return -ENOMEM;
	ftl->lebs = cflru_arena_alloc(arena, die->nr_pebs, sizeof(*ftl->lebs));
	ftl->serves = cflru_arena_alloc(arena, die->nr_pebs, sizeof(*ftl->serves));
	ftl->logs = cflru_arena_alloc(arena, nr_logs, sizeof(*ftl->logs));
	if (!ftl->lebs || !ftl->serves || !ftl->logs)
		return -ENOMEM;

	for (i = 0; i < die->nr_pebs; i++)
		ftl->lebs[i] = (struct bast_leb){ CFLRU_NONE, CFLRU_NONE };
	cflru_list_init(&ftl->active, links);
	cflru_list_init(&ftl->idle, links);
	for (i = 0; i < nr_logs; i++)
		cflru_list_add_head(&ftl->idle, i);
	die->ftl_state = ftl;
	return 0;
}

static void set_data_peb(struct bast_ftl *ftl, u32 leb, u32 peb)
{
	ftl->lebs[leb].data_peb = peb;
	ftl->serves[peb] = leb;
}

/* Copies the pages of @leb, from @offset on, to their places in @peb. */
static void copy_rest(struct cflru_die *die, u32 leb, u32 peb, u32 offset)
{
	for (; offset < cflru_peb_pages(die); offset++)
		cflru_die_copy(die, (leb << die->peb_shift) + offset, cflru_ppn(die, peb, offset));
}

/* The last LEB may be shorter than the others. */
static bool is_full(const struct cflru_die *die, const struct bast_log *log)
{
	return log->used == cflru_peb_pages(die) ||
	       (log->in_order && (log->leb << die->peb_shift) + log->used == die->nr_pages);
}

static int merge(struct cflru_die *die, u32 id)
{
	struct cflru_nand_counters *counters = &die->nand->counters;
	struct bast_ftl *ftl = die->ftl_state;
	const struct bast_log *log = &ftl->logs[id];
	u32 old = ftl->lebs[log->leb].data_peb, peb = log->peb;

	if (!log->in_order) {
		if (!cflru_die_free_pebs(die))
			return -EROFS;
		peb = cflru_die_open(die);
		copy_rest(die, log->leb, peb, 0);
		cflru_die_erase(die, log->peb);
		counters->full_merges++;
	} else if (!is_full(die, log)) {
		copy_rest(die, log->leb, peb, log->used);
		counters->partial_merges++;
	} else {
		counters->switch_merges++;
	}

	if (old != CFLRU_NONE)
		cflru_die_erase(die, old);
	cflru_die_close(die, peb);
	set_data_peb(ftl, log->leb, peb);
	ftl->lebs[log->leb].log = CFLRU_NONE;
	cflru_list_del(&ftl->active, id);
	cflru_list_add_head(&ftl->idle, id);
	return 0;
}

/* Once retired PEBs have used up the spare ones, fewer logs have to do. */
static int open_log(struct cflru_die *die, u32 leb)
{
	struct bast_ftl *ftl = die->ftl_state;
	u32 id;

	while (!ftl->idle.count || cflru_die_free_pebs(die) <= RESERVED_PEBS)
		if (!ftl->active.count || merge(die, ftl->active.tail))
			return -EROFS;

	id = cflru_list_pop_tail(&ftl->idle);
	cflru_list_add_head(&ftl->active, id);
	ftl->logs[id] = (struct bast_log){
		.leb = leb,
		.peb = cflru_die_open(die),
		.in_order = true,
	};
	ftl->lebs[leb].log = id;
	return 0;
}

static int bast_write(struct cflru_die *die, u32 lpn)
{
	u32 leb = lpn >> die->peb_shift, id;
	struct bast_ftl *ftl = die->ftl_state;
	struct bast_log *log;

	if (ftl->lebs[leb].log == CFLRU_NONE && open_log(die, leb))
		return -EROFS;

	id = ftl->lebs[leb].log;
	log = &ftl->logs[id];
	cflru_list_move_head(&ftl->active, id);
	if (log->used != (lpn & (cflru_peb_pages(die) - 1)))
		log->in_order = false;
	cflru_die_program(die, lpn, cflru_ppn(die, log->peb, log->used++));

	/* If the merge fails, this write is still safe in the log, but the next has no room. */
	if (is_full(die, log) && merge(die, id))
		die->nand->read_only = true;
	return 0;
}

static void bast_moved(struct cflru_die *die, u32 from, u32 to)
{
	struct bast_ftl *ftl = die->ftl_state;

	set_data_peb(ftl, ftl->serves[from], to);
}

const struct cflru_ftl cflru_ftl_bast = {
	.extra_pebs = bast_extra_pebs,
	.init = bast_init,
	.write = bast_write,
	.moved = bast_moved,
};
