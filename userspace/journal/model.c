// SPDX-License-Identifier: GPL-2.0-only
/* The model's life, after module/cache/drain.c and registry.c. */
#include <assert.h>

#include "model.h"

int model_init(struct model *model, const struct cflru_config *config, u32 reserve,
	       struct model_device *device, const struct cflru_journal_header *header)
{
	u32 count = config->params.capacity + reserve;
	struct cflru_link *links;

	memset(model, 0, sizeof(*model));
	model->device = device;
	model->delayed = config->mode == CFLRU_DELAYED;
	model->buffers = cflru_arena_alloc(&model->arena, count, sizeof(*model->buffers));
	model->data = cflru_arena_alloc(&model->arena, count, CFLRU_BLOCK_SIZE);
	links = cflru_links_alloc(&model->arena, count);
	if (!model->buffers || !model->data || !links ||
	    cflru_dir_init(&model->dir, &config->params, reserve, model_order_write))
		return -ENOMEM;

	cflru_list_init(&model->queue, links);
	cflru_list_init(&model->gated, links);
	model->dir.sequential_cutoff = config->sequential_cutoff;
	return cflru_journal_init(&model->journal, &model_commit_ops, &device->disk, header,
				  &model->dir.slots);
}

void model_exit(struct model *model)
{
	cflru_journal_exit(&model->journal);
	cflru_dir_exit(&model->dir);
	cflru_arena_free(&model->arena);
}

bool model_work(struct model *model)
{
	if (model->queue.count)
		model_write_back(model, model->queue.tail);
	else if (model->hurried)
		model_commit(model);
	else
		return false;
	return true;
}

static void advance(struct model *model, struct model_request *request)
{
	bool moved = model_step(model, request) || model_work(model);

	/* The kernel would wait for ever. */
	assert(moved);
}

int model_serve(struct model *model, struct model_request *request)
{
	while (request->stage != MODEL_DONE)
		advance(model, request);
	while (model_work(model))
		;
	return request->status;
}

/* Lets the copies and bypasses that are under way end, and parks all that follows. */
static void pause_io(struct model *model)
{
	u32 slot;

	model->paused = true;
	for (slot = 0; slot < model->dir.slots.count; slot++)
		if (model->buffers[slot].copier)
			model_step(model, model->buffers[slot].copier);
	while (model->ranges)
		advance(model, model->ranges);
}

int model_start(struct model *model, u64 seed, struct cflru_error *error)
{
	struct cflru_disk *disk = &model->device->disk;
	int r;

	pause_io(model);
	r = disk->flush(disk);
	if (r)
		cflru_refuse(error, "Cannot flush the device: error %d", r);
	else
		r = cflru_journal_start(&model->journal, seed, error);
	model->journalling = !r;
	model->paused = false;
	return r;
}

/* Gives each block that is dirty one try, and returns whether none is left. */
static bool sweep(struct model *model)
{
	struct cflru_dir *dir = &model->dir;
	u64 blocks[CFLRU_FLUSH_BATCH];
	u32 left, count, i;

	for (left = dir->slots.dirty.count; left && dir->slots.dirty.count; left -= count) {
		count = cflru_dir_collect_dirty(dir, blocks, min(left, CFLRU_FLUSH_BATCH), NULL);
		cflru_sort_blocks(blocks, count);
		for (i = 0; i < count; i++)
			cflru_dir_flush_block(dir, blocks[i]);
	}
	while (model->queue.count || model->gated.count)
		model_work(model);
	return !dir->slots.dirty.count;
}

/* The commit is made even if a block stays behind, to keep that one safe. */
int model_drain(struct model *model, bool rest)
{
	bool all_home;
	int r;

	if (!model->journalling)
		return model->device->disk.flush(&model->device->disk);
	if (cflru_ledger_owes(&model->journal.ledger))
		model_commit(model);

	pause_io(model);
	all_home = sweep(model);
	r = model_commit(model);
	if (!r)
		r = all_home ? cflru_journal_unseal(&model->journal) : -EIO;
	while (model->queue.count)
		model_write_back(model, model->queue.tail);
	model->journalling = r || !rest;
	model->paused = false;
	return r;
}

bool model_inherit(struct model *model, const struct model *old, u64 seed)
{
	u32 from, slot;

	if (old->dir.slots.dirty.count > model->dir.slots.count ||
	    !cflru_journal_inherit(&model->journal, &old->journal, seed))
		return false;

	cflru_list_for_each(from, &old->dir.slots.dirty) {
		slot = cflru_dir_claim(&model->dir, cflru_dir_block(&old->dir, from));
		model->buffers[slot].valid = old->buffers[from].valid;
		memcpy(model_data(model, slot), model_data(old, from), CFLRU_BLOCK_SIZE);
		model_mark_failed(model, slot);
		cflru_ledger_adopt(&model->journal.ledger, slot, &old->journal.ledger.notes[from]);
	}

	/* It goes on as after a commit that has failed. */
	model->journalling = true;
	model->changed = old->changed;
	model->begun = 1;
	model->failed = 1;
	return true;
}
