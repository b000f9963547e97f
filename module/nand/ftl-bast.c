// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: The log-block FTL (BAST)
 *
 * Each logical erase block has a data block, where every page lies in its own
 * place. Writes are appended to a log block that serves this logical block alone.
 * A log is merged when it is full, or when it is the least recently written and
 * another logical block needs one:
 *
 * switch:  it holds all pages in order, and becomes the data block as it is.
 * partial: it holds the first pages in order; the others are copied in behind.
 * full:    the newest version of every page is copied to a third block.
 */
#include "../lib/list.h"
#include "flash.h"

/* The third block of a full merge. */
#define RESERVED_BLOCKS 1

struct bast_log {
	u32 logical;
	u32 block;
	u32 used;
	bool in_order;
};

/* Each is CFLRU_NONE while there is none. */
struct bast_logical {
	u32 data_block;
	u32 log;
};

struct bast_ftl {
	struct bast_logical *logicals;
	u32 *serves; /* by data block: its logical block */
	struct bast_log *logs;
	struct cflru_list active; /* logs, by their last write */
	struct cflru_list idle;
};

static u32 bast_extra_blocks(const struct cflru_nand_config *config, u32 spare)
{
	return spare + config->log_blocks + RESERVED_BLOCKS;
}

static int bast_init(struct cflru_die *die)
{
	u32 nr_logs = die->nand->config.log_blocks, i;
	struct cflru_arena *arena = &die->nand->arena;
	struct bast_ftl *ftl = cflru_arena_alloc(arena, 1, sizeof(*ftl));
	struct cflru_link *links = cflru_links_alloc(arena, nr_logs);

	if (!ftl || !links)
		return -ENOMEM;
	ftl->logicals = cflru_arena_alloc(arena, die->nr_blocks, sizeof(*ftl->logicals));
	ftl->serves = cflru_arena_alloc(arena, die->nr_blocks, sizeof(*ftl->serves));
	ftl->logs = cflru_arena_alloc(arena, nr_logs, sizeof(*ftl->logs));
	if (!ftl->logicals || !ftl->serves || !ftl->logs)
		return -ENOMEM;

	for (i = 0; i < die->nr_blocks; i++)
		ftl->logicals[i] = (struct bast_logical){ CFLRU_NONE, CFLRU_NONE };
	cflru_list_init(&ftl->active, links);
	cflru_list_init(&ftl->idle, links);
	for (i = 0; i < nr_logs; i++)
		cflru_list_add_head(&ftl->idle, i);
	die->ftl_state = ftl;
	return 0;
}

static void set_data_block(struct bast_ftl *ftl, u32 logical, u32 block)
{
	ftl->logicals[logical].data_block = block;
	ftl->serves[block] = logical;
}

/* Copies the pages of @logical, from @offset on, to their places in @block. */
static void copy_rest(struct cflru_die *die, u32 logical, u32 block, u32 offset)
{
	for (; offset < cflru_block_pages(die); offset++)
		cflru_die_copy(die, (logical << die->block_shift) + offset,
			       cflru_ppn(die, block, offset));
}

/* The last logical block may be shorter than the others. */
static bool is_full(const struct cflru_die *die, const struct bast_log *log)
{
	return log->used == cflru_block_pages(die) ||
	       (log->in_order && (log->logical << die->block_shift) + log->used == die->nr_pages);
}

static int merge(struct cflru_die *die, u32 id)
{
	struct cflru_nand_counters *counters = &die->nand->counters;
	struct bast_ftl *ftl = die->ftl_state;
	const struct bast_log *log = &ftl->logs[id];
	u32 old = ftl->logicals[log->logical].data_block, block = log->block;

	if (!log->in_order) {
		if (!cflru_die_free_blocks(die))
			return -EROFS;
		block = cflru_die_open(die);
		copy_rest(die, log->logical, block, 0);
		cflru_die_erase(die, log->block);
		counters->full_merges++;
	} else if (!is_full(die, log)) {
		copy_rest(die, log->logical, block, log->used);
		counters->partial_merges++;
	} else {
		counters->switch_merges++;
	}

	if (old != CFLRU_NONE)
		cflru_die_erase(die, old);
	cflru_die_close(die, block);
	set_data_block(ftl, log->logical, block);
	ftl->logicals[log->logical].log = CFLRU_NONE;
	cflru_list_del(&ftl->active, id);
	cflru_list_add_head(&ftl->idle, id);
	return 0;
}

/* Once retired blocks have used up the spare ones, fewer logs have to do. */
static int open_log(struct cflru_die *die, u32 logical)
{
	struct bast_ftl *ftl = die->ftl_state;
	u32 id;

	while (!ftl->idle.count || cflru_die_free_blocks(die) <= RESERVED_BLOCKS)
		if (!ftl->active.count || merge(die, ftl->active.tail))
			return -EROFS;

	id = cflru_list_pop_tail(&ftl->idle);
	cflru_list_add_head(&ftl->active, id);
	ftl->logs[id] = (struct bast_log){
		.logical = logical,
		.block = cflru_die_open(die),
		.in_order = true,
	};
	ftl->logicals[logical].log = id;
	return 0;
}

static int bast_write(struct cflru_die *die, u32 lpn)
{
	u32 logical = lpn >> die->block_shift, id;
	struct bast_ftl *ftl = die->ftl_state;
	struct bast_log *log;

	if (ftl->logicals[logical].log == CFLRU_NONE && open_log(die, logical))
		return -EROFS;

	id = ftl->logicals[logical].log;
	log = &ftl->logs[id];
	cflru_list_move_head(&ftl->active, id);
	if (log->used != (lpn & (cflru_block_pages(die) - 1)))
		log->in_order = false;
	cflru_die_program(die, lpn, cflru_ppn(die, log->block, log->used++));

	/* This write is safe in the log either way, but no other would find a place there. */
	if (is_full(die, log) && merge(die, id))
		die->nand->read_only = true;
	return 0;
}

static void bast_moved(struct cflru_die *die, u32 from, u32 to)
{
	struct bast_ftl *ftl = die->ftl_state;

	set_data_block(ftl, ftl->serves[from], to);
}

const struct cflru_ftl cflru_ftl_bast = {
	.extra_blocks = bast_extra_blocks,
	.init = bast_init,
	.write = bast_write,
	.moved = bast_moved,
};
