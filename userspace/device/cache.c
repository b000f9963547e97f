// SPDX-License-Identifier: GPL-2.0-only
#include <sys/sysmacros.h>

#include "block.h"
#include "cache.h"
#include "cli/error.h"
#include "cli/output.h"
#include "defaults.h"
#include "journal.h"
#include "mapper.h"
#include "module.h"
#include "ram.h"
#include "settings.h"

/* While the cache runs, UUID= and LABEL= lead to it, and not to its device. */
dev_t cache_find_device(const struct cache_plan *plan)
{
	dev_t number = block_look_up(plan->device);

	if (block_attribute_is(number, "dm/name", plan->name))
		return block_below_cache(number);
	return number;
}

int cache_choose_blocks(const struct cache_size *size, u64 sectors, u64 *blocks)
{
	u64 whole_device = DIV_ROUND_UP(sectors, BLOCK_SECTORS);
	char text[BYTES_TEXT], room[BYTES_TEXT];

	*blocks = cache_size_blocks(size, ram_blocks());
	if (*blocks > whole_device) {
		*blocks = whole_device;
		notice("the cache is cut to %s, which holds the whole device",
		       format_bytes(*blocks << CFLRU_BLOCK_SHIFT, text));
	}
	if (*blocks >= ram_blocks())
		return fail(EXIT_FAILURE, "that size does not fit in %s of RAM: about %s would fit",
			    format_bytes(ram_blocks() << CFLRU_BLOCK_SHIFT, text),
			    format_bytes(ram_room() << CFLRU_BLOCK_SHIFT, room));
	return 0;
}

void cache_show_cluster(const char *name, const struct pairs *settings)
{
	struct targets targets = {};
	char size[BYTES_TEXT];

	if (strcmp(pairs_get(settings, "cluster") ?: "", "auto") != 0)
		return;
	if (!mapper_read(name, &targets))
		notice("%s: cluster=auto writes back in groups of %s", name,
		       format_bytes(pairs_number(&targets.list->stats, "cluster")
					    << CFLRU_BLOCK_SHIFT,
				    size));
	targets_free(&targets);
}

/* A path that the kernel would split, or look up elsewhere, goes by its number. */
static char *format_arguments(const char *path, dev_t number, u64 blocks,
			      const struct pairs *settings)
{
	char *device = *path == '/' && !strpbrk(path, " \t\n\\") ?
			       need(strdup(path)) :
			       format_string("%u:%u", major(number), minor(number));
	char *words = settings_format(settings);
	char *arguments = format_string("%s 0 %llu %s", device, blocks, words);

	free(words);
	free(device);
	return arguments;
}

static int check_free(const char *name, const char *path)
{
	int status = module_load() ?: mapper_check_unused(name);

	if (!status && block_is_claimed(path))
		return fail(EXIT_BUSY, "%s is mounted or otherwise in use; see 'lsblk %s'", path,
			    path);
	return status;
}

static int activate(const char *name, dev_t number, const struct table *table)
{
	char uuid[128];

	snprintf(uuid, sizeof(uuid), OWN_UUID_PREFIX "%u.%u-%s", major(number), minor(number),
		 name);
	return mapper_create(name, uuid, table);
}

static void describe(const char *name, const char *path, u64 blocks, const struct pairs *settings,
		     const struct device_layout *layout)
{
	char *words = pairs_format(settings, '=');
	char size[BYTES_TEXT];

	printf("/dev/mapper/%s caches %s in %s of RAM, with%s\n", name, path,
	       format_bytes(blocks << CFLRU_BLOCK_SHIFT, size), words);
	if (layout->journal_blocks)
		printf("It has a journal of %s: after a crash, the device needs recovery.\n",
		       format_bytes((u64)layout->journal_blocks << CFLRU_BLOCK_SHIFT, size));
	free(words);
	cache_show_cluster(name, settings);
}

struct pairs cache_review(const struct cache_plan *plan, const char *path, dev_t number)
{
	struct survey survey;
	struct pairs settings;

	if (number) {
		survey = survey_device(path, number);
		survey_warn(&survey, plan->name);
	}
	settings = settings_with_defaults(plan, number ? &survey : NULL);
	warn_of_mode(plan->name, &settings);
	return settings;
}

/* The target takes the journal's sector, in place of what the user has said of it. */
static void place_journal(struct pairs *settings, const struct device_layout *layout)
{
	char sector[32];

	pairs_remove(settings, "journal");
	snprintf(sector, sizeof(sector), "%llu", layout->sectors);
	if (layout->journal_blocks)
		pairs_set(settings, "journal", sector);
}

/* An upgrade leaves the old module loaded until the next boot, and caches must still start. */
static int suit_old_module(const struct cache_plan *plan, struct pairs *settings)
{
	if (!mapper_has_first_version())
		return 0;
	if (pairs_get(settings, "journal"))
		return fail(EXIT_FAILURE,
			    "%s: the loaded module is too old for a journal; reload it",
			    plan->name);
	if (!pairs_get(&plan->settings, "flush_on_close")) {
		notice("%s: left out flush_on_close: the module that is loaded is too old for it",
		       plan->name);
		pairs_remove(settings, "flush_on_close");
	}
	return 0;
}

static int create_over(const struct cache_plan *plan, const char *path, dev_t number, bool dry_run)
{
	struct table table = {
		.kind = TARGET_CACHE,
		.length = block_number(number, "size"),
		.read_only = plan->read_only || block_number(number, "ro"),
	};
	struct device_layout layout;
	struct pairs settings;
	u64 blocks;
	int status;

	if (!table.length)
		return fail(EXIT_FAILURE, "%s is empty, or holds no medium", path);
	status = cache_choose_blocks(&plan->size, table.length, &blocks);
	if (!status && !dry_run)
		status = check_free(plan->name, path);
	status = status ?: journal_prepare(plan, path, number, dry_run, &layout);
	if (status)
		return status;

	table.length = layout.sectors;
	blocks = min(blocks, DIV_ROUND_UP(table.length, BLOCK_SECTORS));
	blocks = journal_size_cache(plan->name, &layout, blocks, plan->default_size);
	settings = cache_review(plan, path, number);
	place_journal(&settings, &layout);
	status = dry_run ? 0 : suit_old_module(plan, &settings);
	table.arguments = format_arguments(path, number, blocks, &settings);
	if (dry_run)
		table_print(&table);
	else if (!status)
		status = activate(plan->name, number, &table);
	pairs_remove(&settings, "journal");
	if (!dry_run && !status)
		describe(plan->name, path, blocks, &settings, &layout);
	free(table.arguments);
	pairs_free(&settings);
	return status;
}

int cache_create(const struct cache_plan *plan, bool dry_run)
{
	dev_t number = 0;
	char *path;
	int status = block_find(plan->device, &path, &number);

	if (!status)
		status = create_over(plan, path, number, dry_run);
	free(path);
	return status;
}
