// SPDX-License-Identifier: GPL-2.0-only
/* The model's buffers and their write-back, after module/cache/writeback.c. */
#include "model.h"

void model_settle(struct model *model, u32 slot)
{
	struct cflru_dir *dir = &model->dir;

	if (model_is_busy(&model->buffers[slot]) || cflru_dir_is_resident(dir, slot) ||
	    cflru_dir_is_dirty(dir, slot))
		return;
	model->buffers[slot].valid = 0;
	cflru_dir_release(dir, slot);
}

void model_order_write(struct cflru_dir *dir, u32 slot)
{
	struct model *model = container_of(dir, struct model, dir);
	struct model_buffer *buffer = &model->buffers[slot];

	if (buffer->writing) {
		buffer->again |= !buffer->copier;
		return;
	}

	/* Whoever is changing the buffer queues it afterwards. */
	buffer->writing = true;
	if (!buffer->copier)
		model_queue_write(model, slot);
}

void model_queue_write(struct model *model, u32 slot)
{
	bool gated = cflru_ledger_is_gated(&model->journal.ledger, slot);

	cflru_list_add_head(gated ? &model->gated : &model->queue, slot);
	model->hurried |= gated;
}

void model_mark_failed(struct model *model, u32 slot)
{
	cflru_dir_redirty(&model->dir, slot);
	model->nr_failed += !model->buffers[slot].failed;
	model->buffers[slot].failed = true;
}

void model_end_write(struct model *model, u32 slot, int status)
{
	struct model_buffer *buffer = &model->buffers[slot];
	bool again = buffer->again && !status;

	buffer->sent = false;
	buffer->again = false;
	if (again) {
		model_queue_write(model, slot);
		return;
	}

	buffer->writing = false;
	if (status) {
		model_mark_failed(model, slot);
		model->changed |= cflru_ledger_home_failed(&model->journal.ledger, slot);
	} else {
		model->nr_failed -= buffer->failed;
		buffer->failed = false;
		cflru_ledger_went_home(&model->journal.ledger, slot);
	}
	model_settle(model, slot);
}

void model_write_back(struct model *model, u32 slot)
{
	struct model_buffer *buffer = &model->buffers[slot];
	struct model_device *device = model->device;

	/* A clean block that fills a hole has nothing to give if its read failed. */
	if (buffer->sent || !buffer->valid) {
		cflru_list_del(&model->queue, slot);
		model_end_write(model, slot, buffer->sent ? buffer->status : 0);
		return;
	}

	buffer->sent = true;
	buffer->status = device->write(device, cflru_dir_block(&model->dir, slot), buffer->valid,
				       model_data(model, slot));
	model->home_writes += !buffer->status;
}
