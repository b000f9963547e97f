// SPDX-License-Identifier: GPL-2.0-only
#include <sys/mman.h>

#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "device/block.h"
#include "device/cache.h"
#include "device/drain.h"
#include "device/journal.h"
#include "device/mapper.h"
#include "device/stall.h"
#include "device/state.h"
#include "device/turn.h"

static const char *size_text;
static struct cache_size size;
static bool dry_run;

/* Replaces @word, which lies in *@arguments. */
static void replace_word(char **arguments, const char *word, u64 number)
{
	char *old = *arguments;

	*arguments = format_string("%.*s%llu%s", (int)(word - old), old, number,
				   strchrnul(word, ' '));
	free(old);
}

/* The third word of "DEVICE OFFSET CACHE_BLOCKS ...". */
static const char *find_blocks(const char *arguments)
{
	return strchr(strchr(arguments, ' ') + 1, ' ') + 1;
}

/* Where the value of the key "journal" begins in @arguments, or NULL. */
static const char *find_journal(const char *arguments)
{
	static const char key[] = " journal ";
	const char *word = strstr(arguments, key);

	return word ? word + strlen(key) : NULL;
}

static int check_clean(const struct target *cache)
{
	u64 dirty = pairs_number(&cache->stats, "dirty");

	if (dirty)
		return fail(EXIT_DIRTY, "%s keeps its size: %llu blocks could not be written back",
			    cache->name, dirty);
	return 0;
}

/*
 * Dirty blocks may not fit in the new cache. No more can come while the device is
 * suspended, so that is when to look. A status that cannot be read counts as dirty.
 */
static int swap_tables(const struct target *cache)
{
	struct targets now = {};
	int status, resumed;

	/* This program, or the swap, may lie on the device that is about to stand still. */
	mlockall(MCL_CURRENT | MCL_FUTURE);
	status = mapper_suspend(cache->device) ?: mapper_read(cache->name, &now);
	if (status || device_is_lost(now.list) || pairs_number(&now.list->stats, "dirty"))
		mapper_clear(cache->device);
	resumed = mapper_resume(cache->device);
	munlockall();

	status = status ?: check_not_lost(now.list) ?: check_clean(now.list) ?: resumed;
	targets_free(&now);
	return status;
}

static int reload(const struct target *cache, const struct table *table, u64 blocks)
{
	bool moves_journal = find_journal(table->arguments) && table->length > cache->length;
	char text[BYTES_TEXT];
	int status = drain(cache, false);

	if (status)
		return status;
	if (moves_journal)
		status = journal_move(cache, table->length);
	status = status ?: mapper_load(cache->device, table) ?: swap_tables(cache);
	if (status && moves_journal)
		notice("%s may be without its journal until it is created again", cache->name);
	if (status)
		return status;
	printf("/dev/mapper/%s now has %s of RAM\n", cache->name,
	       format_bytes(blocks << CFLRU_BLOCK_SHIFT, text));
	if (table->length > cache->length)
		printf("/dev/mapper/%s has grown with its device, to %s\n", cache->name,
		       format_bytes(table->length << SECTOR_SHIFT, text));
	return 0;
}

/*
 * A table that was typed by hand may leave out the end of its device on purpose.
 * So it is extended only if the device has grown, and nothing else is asked for.
 * A journal moves along only if it lies as create would have found it.
 */
static int choose_length(const struct target *cache, u64 *length)
{
	const char *journal = find_journal(cache->arguments);
	u64 offset = strtoull(strchr(cache->arguments, ' '), NULL, 10);
	u64 end = block_number(block_parse_number(cache->arguments), "size");
	bool follow = cache->own || (!size_text && device_state(cache) == DEVICE_GROWN);
	int status = 0;

	if (journal)
		follow = cache->own && !offset && !cache->read_only &&
			 strtoull(journal, NULL, 10) == cache->length;
	if (follow && !offset)
		status = journal_follow(cache, &end);
	*length = follow && end > offset + cache->length ? end - offset : cache->length;
	return status;
}

static int check_resizable(const struct target *cache)
{
	if (cache->kind != TARGET_CACHE)
		return fail(EXIT_FAILURE, "%s is not a cache", cache->name);
	if (!cache->alone)
		return fail(EXIT_FAILURE, "%s has other targets too; use dmsetup", cache->device);
	if (cache->suspended)
		return fail(EXIT_BUSY, "%s is suspended; resume it with dmsetup", cache->name);
	if (device_state(cache) == DEVICE_SHRUNK) {
		explain_device_state(cache);
		return EXIT_FAILURE;
	}
	return check_not_lost(cache);
}

static int resize_cache(const struct target *cache)
{
	struct table table = { .kind = TARGET_CACHE, .read_only = cache->read_only };
	u64 blocks = pairs_number(&cache->stats, "capacity");
	int status = check_resizable(cache) ?: choose_length(cache, &table.length);

	if (status)
		return status;
	if (size_text)
		status = cache_choose_blocks(&size, table.length, &blocks);
	else if (table.length == cache->length && device_state(cache) == DEVICE_GROWN)
		status = fail(EXIT_FAILURE,
			      "%s cannot follow its device, for its journal; create it anew",
			      cache->name);
	else if (table.length == cache->length)
		status = fail(EXIT_USAGE, "resize needs one size: the device of %s has not grown",
			      cache->name);
	if (status)
		return status;

	if (size_text)
		warn_of_stalls(cache->name, pairs_get(&cache->stats, "policy"), blocks);
	table.arguments = need(strdup(cache->arguments));
	replace_word(&table.arguments, find_blocks(table.arguments), blocks);
	if (find_journal(table.arguments) && table.length > cache->length)
		replace_word(&table.arguments, find_journal(table.arguments), table.length);
	if (dry_run)
		table_print(&table);
	else
		status = reload(cache, &table, blocks);
	free(table.arguments);
	return status;
}

static int run(int argc, char **argv)
{
	struct cflru_error error;

	if (argc > 1 && size_text)
		return fail(EXIT_USAGE, "resize needs one size, such as --size 64M");
	if (argc > 1)
		size_text = argv[1];
	if (size_text && parse_cache_size("size", size_text, &size, &error))
		return fail(EXIT_USAGE, "%s", error.text);
	return take_turns(argv[0], resize_cache);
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
		"1M first. If the device below has grown, the cached device grows with it; for\n"
		"that alone, leave out the size. A journal moves to the new end.\n",
	.examples = "cflructl resize data --size 128M\n"
		    "cflructl resize data 5%\n"
		    "# After the partition has grown\n"
		    "cflructl resize data && resize2fs /dev/mapper/data\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 2,
	.run = run,
};

REGISTER_COMMAND(resize);
