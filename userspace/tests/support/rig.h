/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * An owner of a directory, for tests. It keeps a version number in place of each
 * block's data, and fails the test when a read or the device gets a stale one.
 */
#ifndef CFLRU_RIG_H
#define CFLRU_RIG_H

#include "directory/config.h"
#include "directory/directory.h"

/* Tests name blocks 0..RIG_BLOCKS-1. The directory sees them from RIG_BASE on, past 32 bits. */
#define RIG_BLOCKS 2048
#define RIG_BASE BIT_ULL(40)
#define RIG_SLOTS 1024

struct rig {
	struct cflru_dir dir;
	u32 latest[RIG_BLOCKS];
	u32 device[RIG_BLOCKS];
	u32 data[RIG_SLOTS];
	u32 held[RIG_SLOTS]; /* slots whose release is put off for as long as there is room */
	u32 nr_held;
	u64 random; /* chooses among them */
	u64 writebacks;
	u64 digest; /* of the blocks written back, in order */
};

enum rig_action {
	RIG_READ,
	RIG_WRITE,
	RIG_CLEAN, /* write back one block, if it is dirty */
	RIG_REDIRTY, /* fail the write-back of one, if it is resident and clean */
	RIG_DISCARD,
	RIG_FLUSH,
};

struct rig_step {
	enum rig_action action;
	u32 block;
};

/* @settings is a policy's name, then any KEY VALUE pairs. */
struct cflru_config rig_config(const char *settings);
struct cflru_params rig_params(const char *settings, u32 capacity);
struct rig *rig_open(struct cflru_params params, u32 reserve);

/* Flushes, checks that the device has the latest of everything, and frees @rig. */
void rig_close(struct rig *rig);

/* Returns the block that a reference evicted or declined, else CFLRU_NONE. */
u32 rig_apply(struct rig *rig, struct rig_step step);
u32 rig_read(struct rig *rig, u32 block);
u32 rig_write(struct rig *rig, u32 block);
u32 rig_slot(const struct rig *rig, u32 block);
void rig_migrate(struct rig *rig, struct cflru_params params);

/* A seeded stream for a cache of @capacity, whose locality and mix of actions keep changing. */
struct rig_stream {
	u64 random;
	u32 capacity;
	u32 left; /* in this phase */
	u32 span;
	u32 stride;
	u32 write_percent;
	u32 upset_percent; /* actions other than references */
	u32 cursor;
};

struct rig_step rig_next(struct rig_stream *stream);

#endif
