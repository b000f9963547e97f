/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: The model of a journalled cache
 *
 * It owns a directory and a journal as the cflru target does, with real data
 * and by the same rules, but has no threads and no clock. What the kernel does
 * side by side is cut into steps, and the caller chooses their order: a step of
 * a request, a step of a write-back, or a commit. model_serve() chooses that of
 * a device which is never behind.
 */
#ifndef CFLRU_JOURNAL_MODEL_H
#define CFLRU_JOURNAL_MODEL_H

#include "directory/config.h"
#include "directory/directory.h"
#include "journal/journal.h"

/* The device below. What these two write is durable only after disk.flush(). */
struct model_device {
	struct cflru_disk disk;

	/* Writes the @sectors of a home block, from their places in @data. */
	int (*write)(struct model_device *device, u64 block, u8 sectors, const u8 *data);
	int (*erase)(struct model_device *device, u64 sector, u64 count, bool discard);
};

enum model_op {
	MODEL_READ,
	MODEL_WRITE,
	MODEL_DISCARD,
	MODEL_ZERO,
	MODEL_FLUSH,
};

enum model_stage {
	MODEL_ARRIVED,
	MODEL_SERVING, /* block by block */
	MODEL_BYPASSING, /* it is to go past the cache, once its gate is open */
	MODEL_CLEARING, /* its range is locked, and the blocks there are leaving the cache */
	MODEL_SENT,
	MODEL_SERVED,
	MODEL_COMMITTING,
	MODEL_DONE,
};

struct model_request {
	/* Set these, and zero the rest. They advance as the request is served. */
	enum model_op op;
	bool fua;
	u64 sector;
	u64 count;
	u8 *data;

	enum model_stage stage;
	int status;
	u64 gate;
	u64 commit; /* the one that it waits for, or 0 */
	u32 slot; /* the one that it is copying into, or CFLRU_NONE */
	u64 first, last; /* its locked range */
	struct model_request *next_range;
};

struct model_buffer {
	struct model_request *copier;
	u8 valid;
	bool held; /* by the commit */
	bool writing; /* from the order of its write-back to the end */
	bool sent; /* the device has that, and has answered with @status */
	bool again;
	bool failed;
	int status;
};

struct model {
	struct cflru_dir dir;
	struct cflru_journal journal;
	struct model_device *device;
	struct model_buffer *buffers;
	u8 *data;
	struct cflru_arena arena;

	/* The caller may change these at any time. */
	bool delayed;
	void (*meanwhile)(struct model *model); /* whenever a commit drops the lock; optional */

	bool journalling; /* while the journal rests, all goes past the cache */
	bool paused;
	struct model_request *ranges;
	struct cflru_list queue; /* of write-backs, the oldest at the tail */
	struct cflru_list gated; /* those that wait for a commit */
	u32 nr_failed;

	bool changed; /* since the last commit began: the clock of max_age is running */
	bool cut_changed; /* before that, and the commit is still under way */
	bool hurried; /* something waits for a commit */
	u64 begun, succeeded, failed; /* the number of the last commit that has */

	u64 home_writes; /* blocks */
};

/* model.c. @reserve is as for cflru_dir_init(). Returns 0 or -ENOMEM; model_exit() follows both. */
int model_init(struct model *model, const struct cflru_config *config, u32 reserve,
	       struct model_device *device, const struct cflru_journal_header *header);
void model_exit(struct model *model);

/* Takes a journal that rests into use. Returns as cflru_journal_start() does. */
int model_start(struct model *model, u64 seed, struct cflru_error *error);

/* Sends all home and unseals the device. If that works and @rest is set, the journal rests. */
int model_drain(struct model *model, bool rest);

/* Or a new model goes on from @old, whose drain has just failed. Returns false if it cannot. */
bool model_inherit(struct model *model, const struct model *old, u64 seed);

/* Takes the next step of a write-back, or else makes a commit that is waited for. */
bool model_work(struct model *model);

/* Serves @request to its end, finishes the work that it has caused, and returns its status. */
int model_serve(struct model *model, struct model_request *request);

/* model-io.c. Takes the next step of @request, or returns false if that has to wait. */
bool model_step(struct model *model, struct model_request *request);

/* model-buffer.c. For a @slot on the queue: sends it to the device, or if it was sent, ends it. */
void model_write_back(struct model *model, u32 slot);

/* The rest of that file is for the model's own use. */
void model_order_write(struct cflru_dir *dir, u32 slot);
void model_queue_write(struct model *model, u32 slot);
void model_end_write(struct model *model, u32 slot, int status);
void model_mark_failed(struct model *model, u32 slot);

/* Follows each change to @slot, and frees it if it is done with. */
void model_settle(struct model *model, u32 slot);

/* model-commit.c. Not from within meanwhile(), which may only step requests and write-backs. */
int model_commit(struct model *model);

extern const struct cflru_journal_ops model_commit_ops;

static inline u8 *model_data(const struct model *model, u32 slot)
{
	return model->data + (size_t)slot * CFLRU_BLOCK_SIZE;
}

static inline bool model_is_busy(const struct model_buffer *buffer)
{
	return buffer->copier || buffer->held || buffer->writing;
}

#endif
