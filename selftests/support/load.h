/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Loads that can be checked after a power loss
 *
 * A load is a few actors, each of which takes steps numbered from 1. What a
 * step does follows from the seed, the actor and the number alone. When a step
 * has been told that its data is durable, its number is recorded where the
 * cache cannot lose it. So the seed and one number for each actor say all that
 * the disk owes.
 */
#ifndef SUPPORT_LOAD_H
#define SUPPORT_LOAD_H

#include "lib/random.h"
#include "stamp.h"
#include "util.h"

#define LOAD_MAX_ACTORS 4

struct actor {
	u64 seed;
	u32 number;
	u64 step;
	const char *target; /* a device, or where a file system is mounted */
	void *state; /* the load's own; NULL at first */
};

/* What is left after a power loss. */
struct wreck {
	u64 seed;
	u64 acknowledged[LOAD_MAX_ACTORS];
	char *disk;
	size_t bytes;
};

/* How a cache with a journal was set up. Zeroed, it stands for one without. */
struct setup {
	bool journal; /* of JOURNAL_BYTES, straight after the load's part of the disk */
	u64 max_loss_ms; /* in mode delayed, how long a step may take to become durable */
};

struct load {
	const char *name;
	u32 actors;
	size_t bytes; /* how much of the disk it may write */

	/* Returns whether the step is to be recorded. */
	bool (*step)(struct actor *actor);

	/* Returns whether the disk holds what it owes, and prints why not. */
	bool (*check)(const struct wreck *wreck);

	/* Optional. The last of an actor's steps that has left anything on the disk. */
	u64 (*newest)(const struct wreck *wreck, u32 actor);
};

extern const struct load raw_load, unsynced_load, files_load, sqlite_load;

/* The bytes of the disk, with the journal. */
size_t load_disk_bytes(const struct load *load, const struct setup *setup);

/* Gives @wreck the load's part of @disk, recovered if it has a journal. False if that fails. */
bool load_salvage(const struct load *load, const struct setup *setup, char *disk,
		  struct wreck *wreck);

/* The state of a generator for one step. */
static inline u64 load_random(u64 seed, u32 actor, u64 step)
{
	return cflru_random(&seed) ^ (step * LOAD_MAX_ACTORS + actor);
}

/* For a check to return. */
#define wrong(...) (warnx(__VA_ARGS__), false)

#endif
