// SPDX-License-Identifier: GPL-2.0-only
/* A request's way through the model, after module/cache/io.c and bypass.c. */
#include "model.h"

static u64 block_of(const struct model_request *request)
{
	return request->sector / CFLRU_SECTORS_PER_BLOCK;
}

/* These three describe what is left of the request in that block. */
static u32 offset_of(const struct model_request *request)
{
	return request->sector % CFLRU_SECTORS_PER_BLOCK;
}

static u32 count_of(const struct model_request *request)
{
	return min_t(u64, request->count, CFLRU_SECTORS_PER_BLOCK - offset_of(request));
}

static u8 sectors_of(const struct model_request *request)
{
	return (BIT(count_of(request)) - 1) << offset_of(request);
}

/* Copies between the request and @block, and moves the request past it. */
static void copy(struct model_request *request, u8 *block)
{
	u32 count = count_of(request), bytes = count * CFLRU_SECTOR_SIZE;
	u8 *data = block + (size_t)offset_of(request) * CFLRU_SECTOR_SIZE;

	if (request->op == MODEL_READ)
		memcpy(request->data, data, bytes);
	else if (request->op == MODEL_WRITE)
		memcpy(data, request->data, bytes);
	else
		memset(data, 0, bytes);

	if (request->data)
		request->data += bytes;
	request->sector += count;
	request->count -= count;
}

static bool move_to(struct model_request *request, enum model_stage stage)
{
	request->stage = stage;
	request->commit = 0;
	return true;
}

static bool fail_with(struct model_request *request, int status)
{
	request->status = status;
	return move_to(request, MODEL_DONE);
}

/* Parks a write. It fails with the commit that it waits for. */
static bool await_commit(struct model *model, struct model_request *request)
{
	if (request->commit && model->failed >= request->commit)
		return fail_with(request, -EIO);
	request->commit = max(model->succeeded, model->failed) + 1;
	model->hurried = true;
	return false;
}

static bool commits_fail(const struct model *model)
{
	return model->failed > model->succeeded;
}

static bool is_locked(const struct model *model, u64 block)
{
	const struct model_request *range;

	for (range = model->ranges; range; range = range->next_range)
		if (block >= range->first && block <= range->last)
			return true;
	return model->paused;
}

static void lock_range(struct model *model, struct model_request *request)
{
	request->first = block_of(request);
	request->last = (request->sector + request->count - 1) / CFLRU_SECTORS_PER_BLOCK;
	request->next_range = model->ranges;
	model->ranges = request;
}

static void unlock_range(struct model *model, const struct model_request *request)
{
	struct model_request **link = &model->ranges;

	while (*link != request)
		link = &(*link)->next_range;
	*link = request->next_range;
}

static bool serve_head(struct model *model, struct model_request *request)
{
	u32 block = block_of(request);

	copy(request, model->journal.head + (size_t)block * CFLRU_BLOCK_SIZE);
	if (request->op != MODEL_READ) {
		cflru_journal_write_head(&model->journal, block);
		model->changed = true;
	}
	return true;
}

static bool read_past(struct model *model, struct model_request *request)
{
	struct cflru_disk *disk = &model->device->disk;
	u8 data[CFLRU_BLOCK_SIZE];
	int r = disk->read(disk, block_of(request), data, 1);

	if (r)
		return fail_with(request, r);
	copy(request, data);
	return true;
}

static int fill(struct model *model, u32 slot)
{
	struct model_buffer *buffer = &model->buffers[slot];
	struct cflru_disk *disk = &model->device->disk;
	u8 data[CFLRU_BLOCK_SIZE];
	int r = disk->read(disk, cflru_dir_block(&model->dir, slot), data, 1);
	size_t at;

	if (r)
		return r;
	for (at = 0; at < CFLRU_BLOCK_SIZE; at += CFLRU_SECTOR_SIZE)
		if (!(buffer->valid & BIT(at / CFLRU_SECTOR_SIZE)))
			memcpy(model_data(model, slot) + at, data + at, CFLRU_SECTOR_SIZE);
	buffer->valid = U8_MAX;
	return 0;
}

static void reference(struct model *model, u32 slot, bool write)
{
	u32 left = cflru_dir_reference(&model->dir, slot, write);

	if (left != CFLRU_NONE && left != slot)
		model_settle(model, left);
}

static bool read_slot(struct model *model, struct model_request *request, u32 slot)
{
	struct model_buffer *buffer = &model->buffers[slot];
	bool lacking = sectors_of(request) & ~buffer->valid;
	int r;

	if (buffer->copier || (lacking && model_is_busy(buffer)))
		return false;

	reference(model, slot, false);
	r = lacking ? fill(model, slot) : 0;
	if (!r)
		copy(request, model_data(model, slot));
	model_settle(model, slot);
	return r ? fail_with(request, r) : true;
}

/* The copy is a step of its own, since the kernel makes it without the lock. */
static bool begin_copy(struct model *model, struct model_request *request, u32 slot)
{
	struct model_buffer *buffer = &model->buffers[slot];

	if (model_is_busy(buffer))
		return false;

	buffer->copier = request;
	buffer->valid |= sectors_of(request);
	request->slot = slot;
	request->commit = 0;
	cflru_journal_write(&model->journal, slot, block_of(request), request->gate);
	reference(model, slot, true);
	model->changed = true;
	return true;
}

static bool end_copy(struct model *model, struct model_request *request)
{
	u32 slot = request->slot;

	copy(request, model_data(model, slot));
	request->slot = CFLRU_NONE;
	model->buffers[slot].copier = NULL;
	if (model->buffers[slot].writing)
		model_queue_write(model, slot);
	model_settle(model, slot);
	return true;
}

static bool begin_bypass(struct model *model, struct model_request *request)
{
	request->gate = min(request->gate, model->journal.ledger.owed);
	return move_to(request, MODEL_BYPASSING);
}

static bool serve_block(struct model *model, struct model_request *request)
{
	bool write = request->op == MODEL_WRITE;
	u64 block = block_of(request);
	u32 slot = cflru_dir_find(&model->dir, block);
	enum cflru_admission admission;

	if (is_locked(model, block))
		return false;
	if (!model->journalling)
		return write ? begin_bypass(model, request) : read_past(model, request);
	if (block < CFLRU_HEAD_BLOCKS)
		return serve_head(model, request);

	if (write) {
		request->gate = min(request->gate, model->journal.ledger.owed);
		admission = cflru_journal_admit(&model->journal, slot, block, request->gate);
		if (admission != CFLRU_ADMITTED)
			return admission == CFLRU_AFTER_COMMIT && await_commit(model, request);
	}

	if (slot == CFLRU_NONE)
		slot = cflru_dir_claim(&model->dir, block);
	if (slot != CFLRU_NONE)
		return write ? begin_copy(model, request, slot) : read_slot(model, request, slot);

	/* A slot will be free soon, unless write-backs are failing. */
	if (!model->nr_failed)
		return false;
	return write ? begin_bypass(model, request) : read_past(model, request);
}

static bool begin_clearing(struct model *model, struct model_request *request)
{
	struct cflru_dir *dir = &model->dir;
	struct cflru_dir_walk walk;
	u32 slot;

	if (model->paused)
		return false;
	while (model->journalling && request->count && block_of(request) < CFLRU_HEAD_BLOCKS)
		serve_head(model, request);
	if (!request->count)
		return move_to(request, MODEL_SERVED);
	if (model->journalling && request->gate > model->journal.ledger.durable)
		return await_commit(model, request);

	lock_range(model, request);
	walk = (struct cflru_dir_walk){ .first = request->first, .last = request->last };
	while (cflru_dir_walk_step(dir, &walk, &slot)) {
		if (slot == CFLRU_NONE)
			continue;
		if (cflru_dir_is_dirty(dir, slot))
			cflru_dir_write_slot(dir, slot);
		cflru_dir_forget(dir, slot);
		model_settle(model, slot);
	}
	return move_to(request, MODEL_CLEARING);
}

static int send_down(struct model *model, struct model_request *request)
{
	struct model_device *device = model->device;
	u8 data[CFLRU_BLOCK_SIZE];
	int r = 0;

	if (request->op != MODEL_WRITE)
		return device->erase(device, request->sector, request->count,
				     request->op == MODEL_DISCARD);

	while (!r && request->count) {
		u8 sectors = sectors_of(request);
		u64 block = block_of(request);

		copy(request, data);
		r = device->write(device, block, sectors, data);
		model->home_writes += !r;
	}
	if (!r && request->fua && !model->journalling)
		r = device->disk.flush(&device->disk);
	return r;
}

static bool end_clearing(struct model *model, struct model_request *request)
{
	struct cflru_dir_walk walk = { .first = request->first, .last = request->last };
	bool stuck = false;
	u32 slot;

	while (cflru_dir_walk_step(&model->dir, &walk, &slot)) {
		if (slot != CFLRU_NONE && model_is_busy(&model->buffers[slot]))
			return false;
		stuck |= slot != CFLRU_NONE;
	}

	/* Only a failed write-back keeps a block. */
	if (stuck) {
		unlock_range(model, request);
		return fail_with(request, -EIO);
	}
	request->status = send_down(model, request);
	return move_to(request, MODEL_SENT);
}

static bool end_bypass(struct model *model, struct model_request *request)
{
	if (model->journalling) {
		model->journal.ledger.unflushed = true;
		model->changed = true;
	}
	unlock_range(model, request);
	return move_to(request, request->status ? MODEL_DONE : MODEL_SERVED);
}

/* Whether the request continues a stream beyond the sequential cut-off, and may go down at once. */
static bool passes(struct model *model, const struct model_request *request)
{
	bool write = request->op == MODEL_WRITE;
	u64 block = block_of(request);

	if (offset_of(request) || request->count % CFLRU_SECTORS_PER_BLOCK ||
	    block < CFLRU_HEAD_BLOCKS || is_locked(model, block) ||
	    (write && cflru_ledger_owes(&model->journal.ledger)))
		return false;
	return cflru_dir_pass_stream(&model->dir, block, request->count / CFLRU_SECTORS_PER_BLOCK,
				     write);
}

static bool arrive(struct model *model, struct model_request *request)
{
	struct cflru_disk *disk = &model->device->disk;

	request->gate = U64_MAX;
	request->slot = CFLRU_NONE;
	if (request->op == MODEL_FLUSH) {
		request->status = model->journalling ? 0 : disk->flush(disk);
		return move_to(request, model->journalling ? MODEL_SERVED : MODEL_DONE);
	}
	if (request->op == MODEL_DISCARD || request->op == MODEL_ZERO)
		return begin_bypass(model, request);
	if (request->fua && model->journalling && commits_fail(model))
		return await_commit(model, request);
	if (!passes(model, request))
		return move_to(request, MODEL_SERVING);

	if (request->op == MODEL_WRITE) {
		lock_range(model, request);
		return move_to(request, MODEL_CLEARING);
	}
	while (request->count && !request->status)
		read_past(model, request);
	return move_to(request, MODEL_DONE);
}

/* While commits fail, no flush is acknowledged early: its caller has to hear of that. */
static bool finish(struct model *model, struct model_request *request)
{
	bool delayed = model->delayed && !commits_fail(model);

	if (!model->journalling || (request->op != MODEL_FLUSH && !request->fua))
		return move_to(request, MODEL_DONE);

	cflru_journal_flush(&model->journal, delayed && (model->changed || model->cut_changed));
	if (delayed)
		return move_to(request, MODEL_DONE);
	move_to(request, MODEL_COMMITTING);
	request->commit = model->begun + 1;
	model->hurried = true;
	return true;
}

bool model_step(struct model *model, struct model_request *request)
{
	switch (request->stage) {
	case MODEL_ARRIVED:
		return arrive(model, request);
	case MODEL_SERVING:
		if (request->slot != CFLRU_NONE)
			return end_copy(model, request);
		if (!request->count)
			return move_to(request, MODEL_SERVED);
		return serve_block(model, request);
	case MODEL_BYPASSING:
		return begin_clearing(model, request);
	case MODEL_CLEARING:
		return end_clearing(model, request);
	case MODEL_SENT:
		return end_bypass(model, request);
	case MODEL_SERVED:
		return finish(model, request);
	case MODEL_COMMITTING:
		if (model->succeeded >= request->commit)
			return move_to(request, MODEL_DONE);
		return model->failed >= request->commit && fail_with(request, -EIO);
	default:
		return false;
	}
}
