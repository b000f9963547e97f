// SPDX-License-Identifier: GPL-2.0-only
#include <sys/sysmacros.h>
#include <unistd.h>

#include "block.h"
#include "cache.h"
#include "cli/error.h"
#include "cli/output.h"
#include "mapper.h"
#include "module.h"
#include "settings.h"

void cache_plan_init(struct cache_plan *plan)
{
	*plan = (struct cache_plan){};
	pairs_set(&plan->settings, "policy", "frugal");
	pairs_set(&plan->settings, "cluster", "auto");
}

int cache_choose_blocks(const struct cache_size *size, u64 sectors, u64 *blocks)
{
	u64 ram = (u64)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
	u64 whole_device = DIV_ROUND_UP(sectors, CFLRU_BLOCK_SIZE >> SECTOR_SHIFT);
	char text[BYTES_TEXT];

	*blocks = cache_size_blocks(size, ram >> CFLRU_BLOCK_SHIFT);
	if (*blocks > whole_device) {
		*blocks = whole_device;
		notice("the cache is cut to %s, which holds the whole device",
		       format_bytes(*blocks << CFLRU_BLOCK_SHIFT, text));
	}
	if (*blocks >= ram >> CFLRU_BLOCK_SHIFT)
		return fail(EXIT_FAILURE, "a cache of that size does not fit in %s of RAM",
			    format_bytes(ram, text));
	return 0;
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

static int activate(const char *name, const char *path, dev_t number, const struct table *table)
{
	char uuid[128];
	int status = module_load() ?: mapper_check_unused(name);

	if (status)
		return status;
	if (block_is_claimed(path))
		return fail(EXIT_BUSY, "%s is mounted or otherwise in use; see 'lsblk %s'", path,
			    path);

	/* The udev rules know a cache by this prefix. */
	snprintf(uuid, sizeof(uuid), "CFLRU-%u.%u-%s", major(number), minor(number), name);
	return mapper_create(name, uuid, table);
}

static void describe(const struct cache_plan *plan, const char *path, u64 blocks)
{
	char *settings = pairs_format(&plan->settings, '=');
	char size[BYTES_TEXT];

	printf("/dev/mapper/%s caches %s in %s of RAM, with%s\n", plan->name, path,
	       format_bytes(blocks << CFLRU_BLOCK_SHIFT, size), settings);
	free(settings);
}

static int create_over(const struct cache_plan *plan, const char *path, dev_t number, bool dry_run)
{
	struct table table = {
		.kind = TARGET_CACHE,
		.length = block_number(number, "size"),
		.read_only = plan->read_only || block_number(number, "ro"),
	};
	u64 blocks;
	int status;

	if (!table.length)
		return fail(EXIT_FAILURE, "%s is empty, or holds no medium", path);
	status = cache_choose_blocks(&plan->size, table.length, &blocks);
	if (status)
		return status;

	warn_if_unsafe(plan->name, &plan->settings);
	table.arguments = format_arguments(path, number, blocks, &plan->settings);
	if (dry_run)
		table_print(&table);
	else
		status = activate(plan->name, path, number, &table);
	if (!dry_run && !status)
		describe(plan, path, blocks);
	free(table.arguments);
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
