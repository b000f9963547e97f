// SPDX-License-Identifier: GPL-2.0-only
/*
 * Stamped sectors on the bare device. Each actor has its own stretch, and tags
 * what it writes with the number of the step. The load "raw" mixes in flushes
 * and FUA writes. The load "unsynced" has none, and counts on every write.
 */
#include "disk.h"
#include "load.h"

#define BLOCK_SECTORS (CFLRU_BLOCK_SIZE / SECTOR_SIZE)
#define MAX_SECTORS (8 * BLOCK_SECTORS)

/* Odd, so that neighbours share a block. */
#define ACTOR_SECTORS 1021
#define DISK_BYTES (2 << 20)

/* Now and then so many requests in a row are contiguous, for sequential_cutoff. */
#define STREAM_STEPS 4

struct raw_request {
	enum disk_op op;
	u32 sector;
	u32 count;
};

struct raw_state {
	int fd;
	void *buffer;
};

static enum disk_op choose_op(u64 *random, bool syncs)
{
	u32 roll = cflru_random_below(random, 16);

	if (roll < 3)
		return DISK_READ;
	if (!syncs || roll > 5)
		return DISK_WRITE;
	return roll == 3 ? DISK_FLUSH : DISK_FUA;
}

static struct raw_request plan(u64 seed, u32 actor, u64 step, bool syncs)
{
	u64 random = load_random(seed, actor, step);
	u64 stream = load_random(~seed, actor, step / STREAM_STEPS);
	struct raw_request request = {
		.op = choose_op(&random, syncs),
		.sector = actor * ACTOR_SECTORS,
	};

	if (cflru_random_below(&stream, 4)) {
		request.count = 1 + cflru_random_below(&random, 3 * BLOCK_SECTORS);
		request.sector += cflru_random_below(&random, ACTOR_SECTORS - request.count + 1);
		return request;
	}
	request.count = MAX_SECTORS;
	request.sector += cflru_random_below(&stream, ACTOR_SECTORS - BLOCK_SECTORS -
							      STREAM_STEPS * MAX_SECTORS);
	request.sector += BLOCK_SECTORS - request.sector % BLOCK_SECTORS;
	request.sector += step % STREAM_STEPS * MAX_SECTORS;
	return request;
}

static bool writes(const struct raw_request *request)
{
	return request->op == DISK_WRITE || request->op == DISK_FUA;
}

static enum disk_op issue(struct actor *actor, bool syncs)
{
	struct raw_request request = plan(actor->seed, actor->number, actor->step, syncs);
	struct raw_state *state = actor->state;

	if (!state) {
		state = allocate_pages(sizeof(*state));
		state->fd = disk_open(actor->target);
		state->buffer = allocate_pages(MAX_SECTORS * SECTOR_SIZE);
		actor->state = state;
	}
	stamp_write(state->buffer, request.sector, request.count, actor->step);
	errno = disk_request(state->fd, request.op, request.sector, request.count, state->buffer);
	if (errno)
		err(EXIT_BROKEN, "%s %u+%u", disk_op_names[request.op], request.sector,
		    request.count);
	return request.op;
}

/* Sets @owed to the oldest tag that each of the actor's sectors may have. */
static void find_owed(const struct wreck *wreck, u32 actor, bool syncs, u64 *owed)
{
	bool flushed = !syncs;
	u64 step;
	u32 i;

	for (step = wreck->acknowledged[actor]; step; step--) {
		struct raw_request request = plan(wreck->seed, actor, step, syncs);

		flushed |= request.op == DISK_FLUSH;
		if (request.op == DISK_FUA || (request.op == DISK_WRITE && flushed))
			for (i = request.sector; i < request.sector + request.count; i++)
				owed[i] = owed[i] ?: step;
	}
}

static bool was_written(const struct wreck *wreck, u32 sector, u64 tag, bool syncs)
{
	struct raw_request request = plan(wreck->seed, sector / ACTOR_SECTORS, tag, syncs);

	return tag != STAMP_DAMAGED && writes(&request) && sector - request.sector < request.count;
}

static bool check_sectors(const struct wreck *wreck, bool syncs)
{
	u64 owed[DISK_BYTES / SECTOR_SIZE] = {};
	u32 actor, sector;

	for (actor = 0; actor < LOAD_MAX_ACTORS; actor++)
		find_owed(wreck, actor, syncs, owed);

	for (sector = 0; sector < ARRAY_SIZE(owed); sector++) {
		u64 tag = stamp_read(wreck->disk + sector * SECTOR_SIZE, sector);

		if (tag != STAMP_ZEROES && !was_written(wreck, sector, tag, syncs))
			return wrong("sector %u holds what was never written to it", sector);
		if (tag < owed[sector])
			return wrong("sector %u is from step %llu, but step %llu was acknowledged",
				     sector, tag, owed[sector]);
	}
	return true;
}

/* A sector that holds nonsense is left for the check to find. */
static u64 raw_newest(const struct wreck *wreck, u32 actor)
{
	u32 sector;
	u64 newest = 0;

	for (sector = actor * ACTOR_SECTORS; sector < (actor + 1) * ACTOR_SECTORS; sector++) {
		u64 tag = stamp_read(wreck->disk + sector * SECTOR_SIZE, sector);

		if (tag != STAMP_DAMAGED)
			newest = max(newest, tag);
	}
	return newest;
}

static bool raw_step(struct actor *actor)
{
	enum disk_op op = issue(actor, true);

	return op == DISK_FUA || op == DISK_FLUSH;
}

static bool raw_check(const struct wreck *wreck)
{
	return check_sectors(wreck, true);
}

static bool unsynced_step(struct actor *actor)
{
	return issue(actor, false) == DISK_WRITE;
}

static bool unsynced_check(const struct wreck *wreck)
{
	return check_sectors(wreck, false);
}

const struct load raw_load = {
	.name = "raw",
	.actors = LOAD_MAX_ACTORS,
	.bytes = DISK_BYTES,
	.step = raw_step,
	.check = raw_check,
	.newest = raw_newest,
};

const struct load unsynced_load = {
	.name = "unsynced",
	.actors = LOAD_MAX_ACTORS,
	.bytes = DISK_BYTES,
	.step = unsynced_step,
	.check = unsynced_check,
};
