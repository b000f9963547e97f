// SPDX-License-Identifier: GPL-2.0-only
#include <sys/mman.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "device/cache.h"
#include "device/drain.h"
#include "device/mapper.h"

static const char *size_text;
static bool dry_run;

/* Replaces the third word of "DEVICE OFFSET CACHE_BLOCKS ...". */
static char *with_blocks(const char *arguments, u64 blocks)
{
	const char *size = strchr(strchr(arguments, ' ') + 1, ' ') + 1;

	return format_string("%.*s%llu%s", (int)(size - arguments), arguments, blocks,
			     strchrnul(size, ' '));
}

/*
 * The old table takes its dirty blocks with it. Only while it is suspended can
 * no more come, so that is when to look.
 */
static int swap_tables(const struct target *cache)
{
	int status, resumed;
	u64 dirty = 0;

	/* This program, or the swap, may lie on the device that is about to stand still. */
	mlockall(MCL_CURRENT | MCL_FUTURE);
	status = mapper_suspend(cache->device) ?: read_dirty_blocks(cache, &dirty);
	if (status || dirty)
		mapper_clear(cache->device);
	resumed = mapper_resume(cache->device);
	munlockall();

	if (dirty)
		return fail(EXIT_DIRTY, "%s keeps its size: %llu blocks could not be written back",
			    cache->name, dirty);
	return status ?: resumed;
}

static int reload(const struct target *cache, const struct table *table, u64 blocks)
{
	char text[BYTES_TEXT];
	int status = drain(cache, false) ?: mapper_load(cache->device, table) ?: swap_tables(cache);

	if (!status)
		printf("/dev/mapper/%s now has %s of RAM\n", cache->name,
		       format_bytes(blocks << CFLRU_BLOCK_SHIFT, text));
	return status;
}

static int resize_cache(const struct target *cache, const struct cache_size *size)
{
	struct table table = { TARGET_CACHE, cache->length, .read_only = cache->read_only };
	u64 blocks;
	int status;

	if (cache->kind != TARGET_CACHE)
		return fail(EXIT_FAILURE, "%s is not a cache", cache->name);
	if (!cache->alone)
		return fail(EXIT_FAILURE, "%s has other targets too; use dmsetup", cache->device);
	if (cache->suspended)
		return fail(EXIT_BUSY, "%s is suspended; resume it with dmsetup", cache->name);
	status = cache_choose_blocks(size, cache->length, &blocks);
	if (status)
		return status;

	table.arguments = with_blocks(cache->arguments, blocks);
	if (dry_run)
		table_print(&table);
	else
		status = reload(cache, &table, blocks);
	free(table.arguments);
	return status;
}

static int run(int argc, char **argv)
{
	struct targets targets = {};
	struct cflru_error error;
	struct cache_size size;
	int status;

	if (argc + !!size_text != 2)
		return fail(EXIT_USAGE, "resize needs one size, such as --size 64M");
	if (parse_cache_size("size", size_text ?: argv[1], &size, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	status = mapper_read(argv[0], &targets) ?: resize_cache(targets.list, &size);
	targets_free(&targets);
	return status;
}

static const struct command_option options[] = {
	{ "size", 's', "SIZE", "bytes (64M), a share of all RAM (10%) or blocks of 4K (4096)",
	  .value = &size_text },
	OPTION_DRY_RUN(&dry_run),
	{},
};

static struct command resize = {
	.name = "resize",
	.summary = "change the size of a cache while it is in use",
	.usage = "NAME [SIZE]",
	.description =
		"Writes the cache back, and replaces it by an empty one with the same settings\n"
		"and fresh counters. For a moment both are in RAM; if they do not fit, resize to\n"
		"1M first.\n",
	.examples = "cflructl resize data --size 128M\n"
		    "cflructl resize data 5%\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};

REGISTER_COMMAND(resize);
