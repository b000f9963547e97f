// SPDX-License-Identifier: GPL-2.0-only
#include "lib/random.h"
#include "worker.h"

#define BLOCK_SECTORS (CFLRU_BLOCK_SIZE / SECTOR_SIZE)

/* Half of the requests begin in this many sectors, so that threads collide. */
#define HOT_SECTORS 48

static const u32 op_percent[DISK_OPS] = {
	[DISK_READ] = 42, [DISK_WRITE] = 42,  [DISK_FUA] = 5,
	[DISK_ZERO] = 4,  [DISK_DISCARD] = 5, [DISK_FLUSH] = 2,
};

void worker_init(struct worker *worker, struct stack *stack, unsigned int actor, u64 seed)
{
	*worker = (struct worker){ .stack = stack, .actor = actor, .random = seed };
	worker->buffer = allocate_pages((size_t)(stack->sectors + BLOCK_SECTORS) * SECTOR_SIZE);
}

static u32 below(struct worker *worker, u32 limit)
{
	return cflru_random_below(&worker->random, limit);
}

static bool happened_since(u32 before, u32 after)
{
	return before & 1 || before != after;
}

static bool is_durable(enum disk_op op, enum mode mode)
{
	if (op == DISK_FUA || op == DISK_FLUSH)
		return mode != MODE_UNSAFE;
	return op == DISK_WRITE && mode == MODE_WRITETHROUGH;
}

void worker_issue(struct worker *worker, struct request *request)
{
	struct stack *stack = worker->stack;
	u32 outage = stack->outage, mode_change = stack->mode_change;
	bool durable = is_durable(request->op, stack->mode);
	/* The pages of a bio need not line up with the cache's blocks. */
	void *data = worker->buffer + (size_t)below(worker, BLOCK_SECTORS) * SECTOR_SIZE;
	enum disk_op op = request->op;
	int error;

	history_begin(worker->actor, request);
	if (history_tag(request) != STAMP_ZEROES)
		stamp_write(data, request->sector, request->count, history_tag(request));
	error = disk_request(stack->cache_fd, op, request->sector, request->count, data);
	if (op != DISK_READ && op != DISK_FLUSH)
		history_end_write(request, error);

	if (error) {
		if (!happened_since(outage, stack->outage))
			errx(EXIT_WRONG, "%s of %llu+%u over a sound device: %s", disk_op_names[op],
			     request->sector, request->count, strerror(error));
		worker->failed++;
		return;
	}

	worker->succeeded[op]++;
	if (op == DISK_READ)
		history_check(request, data);
	else if (durable && !stack->journal && !happened_since(mode_change, stack->mode_change))
		stack_check_disk(stack, request, data);
}

static enum disk_op pick_op(struct worker *worker)
{
	u32 percent = below(worker, 100);
	enum disk_op op;

	for (op = DISK_READ; percent >= op_percent[op]; op++)
		percent -= op_percent[op];
	return op;
}

static u64 pick_sector(struct worker *worker)
{
	u32 sectors = worker->stack->sectors;

	switch (below(worker, 8)) {
	case 0:
		return worker->next_sector % sectors;
	case 1 ... 3:
		return below(worker, sectors);
	default:
		return below(worker, min(sectors, HOT_SECTORS));
	}
}

static void pick_range(struct worker *worker, struct request *request)
{
	u32 longest = below(worker, 20) ? 3 * BLOCK_SECTORS : 64 * BLOCK_SECTORS;

	request->sector = pick_sector(worker);
	request->count = 1 + below(worker, longest);
	if (below(worker, 2)) {
		request->sector -= request->sector % BLOCK_SECTORS;
		request->count = DIV_ROUND_UP(request->count, BLOCK_SECTORS) * BLOCK_SECTORS;
	}
	request->count = min(request->count, worker->stack->sectors - request->sector);
	worker->next_sector = request->sector + request->count;
}

void worker_issue_random(struct worker *worker)
{
	struct request request = { .op = pick_op(worker), .count = worker->stack->sectors };

	if (request.op != DISK_FLUSH)
		pick_range(worker, &request);
	worker_issue(worker, &request);
}
