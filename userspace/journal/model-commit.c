// SPDX-License-Identifier: GPL-2.0-only
/* The model's side of a commit, after module/cache/commit.c. */
#include <assert.h>

#include "model.h"

static struct model *model_of(struct cflru_journal *journal)
{
	return container_of(journal, struct model, journal);
}

/* Others get their turn both after the lock is dropped and before it is taken. */
static void yield(struct cflru_journal *journal)
{
	struct model *model = model_of(journal);

	if (model->meanwhile)
		model->meanwhile(model);
}

static const u8 *hold(struct cflru_journal *journal, u32 slot, u8 *sectors)
{
	struct model *model = model_of(journal);
	struct model_buffer *buffer = &model->buffers[slot];

	if (buffer->copier) {
		model_step(model, buffer->copier);
		yield(journal);
		return NULL;
	}
	buffer->held = true;
	*sectors = buffer->valid;
	return model_data(model, slot);
}

/* A request that waits asks again at its next step, so nobody has to be woken. */
static void thaw(struct cflru_journal *journal, u32 slot)
{
	model_settle(model_of(journal), slot);
}

static void release(struct cflru_journal *journal, u32 slot, const u8 *data __always_unused)
{
	model_of(journal)->buffers[slot].held = false;
	thaw(journal, slot);
}

static void send_home(struct cflru_journal *journal, u32 slot, bool cluster)
{
	struct cflru_dir *dir = &model_of(journal)->dir;

	if (cluster)
		cflru_dir_flush_block(dir, cflru_dir_block(dir, slot));
	else
		cflru_dir_write_slot(dir, slot);
}

static void await_home(struct cflru_journal *journal)
{
	struct model *model = model_of(journal);

	while (!cflru_journal_has_arrived(journal)) {
		/* The kernel would wait for ever. */
		assert(model->queue.count);
		model_write_back(model, model->queue.tail);
		yield(journal);
	}
}

const struct cflru_journal_ops model_commit_ops = {
	.lock = yield,
	.unlock = yield,
	.hold = hold,
	.release = release,
	.thaw = thaw,
	.send_home = send_home,
	.await_home = await_home,
};

/* Blocks that were gated by a later flush go back to wait, and ask for another commit. */
static void end_gated(struct model *model, int status)
{
	u32 left, slot;

	for (left = model->gated.count; left; left--) {
		slot = cflru_list_pop_tail(&model->gated);
		if (status)
			model_end_write(model, slot, status);
		else
			model_queue_write(model, slot);
	}
}

int model_commit(struct model *model)
{
	int r;

	model->begun++;
	model->hurried = false;
	model->cut_changed = model->changed;
	model->changed = false;

	r = model->journalling ? cflru_journal_commit(&model->journal) : 0;
	if (r) {
		model->failed = model->begun;
		model->changed |= model->cut_changed;
	} else {
		model->succeeded = model->begun;
	}
	model->cut_changed = false;
	end_gated(model, r);
	return r;
}
