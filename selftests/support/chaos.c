// SPDX-License-Identifier: GPL-2.0-only
#include "chaos.h"
#include "dm.h"
#include "image.h"
#include "lib/random.h"

#define SEGMENTS 3
#define MAX_DELAY_MS 6

static const char *const modes[MODES] = { "writeback", "writethrough", "unsafe", "delayed" };

/* Mostly the default, in which the most can go wrong. */
static const enum mode mode_mix[] = { MODE_WRITEBACK, MODE_WRITEBACK, MODE_WRITEBACK,
				      MODE_WRITETHROUGH, MODE_UNSAFE };

static const enum mode journal_mode_mix[] = { MODE_WRITEBACK,	 MODE_WRITEBACK, MODE_WRITEBACK,
					      MODE_DELAYED,	 MODE_DELAYED,	 MODE_DELAYED,
					      MODE_WRITETHROUGH, MODE_UNSAFE };

static const u32 capacities[] = { 1, 2, 5, 16, 40, 100, 1000 };

static const struct setting {
	const char *key;
	const char *values[4];
} settings[] = {
	{ "window", { "0", "50", "100", "auto" } },
	{ "write_cost", { "0", "1", "8", "100" } },
	{ "max_age", { "0", "0", "1", "60" } },
	{ "cluster", { "0", "0", "8", "auto" } },
	{ "sequential_cutoff", { "0", "0", "2", "16" } },
};

static u32 below(struct chaos *chaos, u32 limit)
{
	return cflru_random_below(&chaos->random, limit);
}

static bool in_outage(const struct chaos *chaos)
{
	return chaos->stack->outage & 1;
}

static const char *pick_policy(struct chaos *chaos)
{
	return chaos->stack->policies[below(chaos, chaos->stack->nr_policies)];
}

static enum mode pick_mode(struct chaos *chaos)
{
	if (chaos->stack->journal)
		return journal_mode_mix[below(chaos, ARRAY_SIZE(journal_mode_mix))];
	return mode_mix[below(chaos, ARRAY_SIZE(mode_mix))];
}

static const char *pick_value(struct chaos *chaos, const struct setting *setting)
{
	return setting->values[below(chaos, ARRAY_SIZE(setting->values))];
}

static void reload(struct chaos *chaos, const char *name, const struct dm_segment *table, u32 count)
{
	u32 flags = DM_SKIP_LOCKFS_FLAG | (below(chaos, 2) ? DM_NOFLUSH_FLAG : 0);
	u32 i;

	for (i = 0; chaos->verbose && i < count; i++)
		warnx("%s: %llu %s %s", name, table[i].sectors, table[i].target, table[i].args);
	errno = dm_load(name, table, count) ?: dm_resume(name, flags);
	if (errno)
		err(EXIT_WRONG, "new table for %s", name);
}

/* Returns whether the cache did as told, which only an outage excuses it from. */
static bool tell(struct chaos *chaos, const char *key, const char *value)
{
	if (chaos->verbose)
		warnx("message: %s %s", key, value);
	errno = dm_message(chaos->stack->cache, "%s %s", key, value);
	if (errno && !in_outage(chaos))
		err(EXIT_WRONG, "message '%s %s'", key, value);
	return !errno;
}

static void describe_segment(struct chaos *chaos, struct dm_segment *segment, u64 start, bool fail)
{
	const char *disk = chaos->stack->disk;

	if (fail) {
		segment->target = "flakey";
		snprintf(segment->args, sizeof(segment->args), "%s %llu 0 1%s", disk, start,
			 below(chaos, 2) ? " 1 error_writes" : "");
	} else if (below(chaos, 2)) {
		u32 read_ms = below(chaos, MAX_DELAY_MS), write_ms = below(chaos, MAX_DELAY_MS);

		segment->target = "delay";
		snprintf(segment->args, sizeof(segment->args), "%s %llu %u %s %llu %u", disk, start,
			 read_ms, disk, start, write_ms);
	} else {
		segment->target = "linear";
		snprintf(segment->args, sizeof(segment->args), "%s %llu", disk, start);
	}
}

/* In segments, so that one bio can be part fast, part slow and part failed. */
static void reload_lower(struct chaos *chaos, u32 failing_mask)
{
	u64 start = 0, end = disk_sectors(chaos->stack->disk_fd);
	struct dm_segment table[SEGMENTS];
	u32 i;

	for (i = 0; i < SEGMENTS; i++) {
		table[i].sectors = i < SEGMENTS - 1 ? 1 + below(chaos, end / SEGMENTS) :
						      end - start;
		describe_segment(chaos, &table[i], start, failing_mask & BIT(i));
		start += table[i].sectors;
	}
	reload(chaos, chaos->stack->lower, table, SEGMENTS);
}

static struct request begin_drain(const struct chaos *chaos)
{
	struct request request = { .op = DISK_FLUSH, .count = chaos->stack->sectors };

	history_begin(CHAOS_ACTOR, &request);
	return request;
}

static u64 journal_sector(const struct stack *stack)
{
	return disk_sectors(stack->disk_fd) - JOURNAL_BYTES / SECTOR_SIZE;
}

/* A journal is only of use whole, so the disk is stopped, copied and recovered. */
static void check_disk(struct chaos *chaos, const struct request *request)
{
	const struct stack *stack = chaos->stack;
	u64 sectors = disk_sectors(stack->disk_fd) - STACK_OFFSET;

	if (!stack->journal) {
		stack_check_disk(stack, request, chaos->buffer);
		return;
	}

	errno = dm_resume(stack->lower, DM_SUSPEND_FLAG | DM_SKIP_LOCKFS_FLAG);
	errno = errno ?:
			disk_request(stack->disk_fd, DISK_READ, STACK_OFFSET, sectors,
				     chaos->buffer);
	errno = errno ?: dm_resume(stack->lower, 0);
	if (errno)
		err(EXIT_BROKEN, "cannot copy %s", stack->disk);
	if (!image_recover(chaos->buffer, sectors * SECTOR_SIZE, chaos->buffer))
		exit(EXIT_WRONG);
	history_check(request, chaos->buffer);
}

/* What a power cut would leave after a flush from above, or in mode delayed after a commit. */
static void commit(struct chaos *chaos)
{
	struct stack *stack = chaos->stack;
	struct request request = begin_drain(chaos);

	if (stack->mode != MODE_WRITEBACK ? tell(chaos, "commit", "") :
					    !disk_request(stack->cache_fd, DISK_FLUSH, 0, 0, NULL))
		check_disk(chaos, &request);
}

static void drain(struct chaos *chaos)
{
	struct request request = begin_drain(chaos);

	if (tell(chaos, below(chaos, 2) ? "flush" : "drop", ""))
		check_disk(chaos, &request);
}

static void reload_cache(struct chaos *chaos)
{
	struct stack *stack = chaos->stack;
	struct dm_segment table = { .sectors = stack->sectors, .target = "cflru" };
	struct request request = begin_drain(chaos);
	u32 capacity = capacities[below(chaos, ARRAY_SIZE(capacities))];
	enum mode mode = pick_mode(chaos);
	size_t i, used;

	/* What cannot be written has to fit into the new cache. */
	chaos->capacity = in_outage(chaos) ? max(capacity, chaos->capacity) : capacity;
	used = snprintf(table.args, sizeof(table.args),
			"/dev/mapper/%s %u %u %zu policy %s mode %s", stack->lower, STACK_OFFSET,
			chaos->capacity, 4 + 2 * (ARRAY_SIZE(settings) + stack->journal),
			pick_policy(chaos), modes[mode]);
	for (i = 0; i < ARRAY_SIZE(settings); i++)
		used += snprintf(table.args + used, sizeof(table.args) - used, " %s %s",
				 settings[i].key, pick_value(chaos, &settings[i]));
	if (stack->journal)
		snprintf(table.args + used, sizeof(table.args) - used, " journal %llu",
			 journal_sector(stack));

	stack->mode_change++;
	reload(chaos, stack->cache, &table, 1);
	stack->mode = mode;
	stack->mode_change++;
	if (!in_outage(chaos))
		check_disk(chaos, &request);
}

static void change_mode(struct chaos *chaos)
{
	enum mode mode = pick_mode(chaos);

	chaos->stack->mode_change++;
	if (tell(chaos, "mode", modes[mode]))
		chaos->stack->mode = mode;
	chaos->stack->mode_change++;
}

static void change_policy(struct chaos *chaos)
{
	tell(chaos, "policy", pick_policy(chaos));
}

static void change_setting(struct chaos *chaos)
{
	const struct setting *setting = &settings[below(chaos, ARRAY_SIZE(settings))];

	tell(chaos, setting->key, pick_value(chaos, setting));
}

/* Requests may go on failing until the first retry, which the flush brings forward. */
static void repair(struct chaos *chaos)
{
	reload_lower(chaos, 0);
	if (!in_outage(chaos))
		return;
	if (!tell(chaos, "flush", ""))
		err(EXIT_WRONG, "flush after the device came back");
	chaos->stack->outage++;
}

static void break_device(struct chaos *chaos)
{
	chaos->stack->outage |= 1;
	reload_lower(chaos, 1 + below(chaos, BIT(SEGMENTS) - 1));
}

void chaos_start(struct chaos *chaos)
{
	chaos->buffer = allocate_pages(disk_sectors(chaos->stack->disk_fd) * SECTOR_SIZE);
	repair(chaos);
	reload_cache(chaos);
}

void chaos_step(struct chaos *chaos)
{
	static void (*const steps[])(struct chaos *) = {
		break_device,	repair,	     repair,	    reload_cache,
		reload_cache,	change_mode, change_policy, change_setting,
		change_setting, drain,	     commit,	    commit,
	};

	steps[below(chaos, ARRAY_SIZE(steps))](chaos);
}

void chaos_stop(struct chaos *chaos)
{
	repair(chaos);
	drain(chaos);
}
