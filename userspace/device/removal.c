// SPDX-License-Identifier: GPL-2.0-only
#include "block.h"
#include "cli/error.h"
#include "drain.h"
#include "mapper.h"
#include "removal.h"
#include "state.h"

static bool is_in_use(const struct target *target)
{
	char *path = format_string("/dev/mapper/%s", target->device);
	bool claimed = target->open_count && block_is_claimed(path);

	free(path);
	return claimed;
}

static int drain_for_removal(const struct target *cache, bool force)
{
	int status = drain(cache, false);

	if (status != EXIT_DIRTY)
		return status;
	if (force)
		return 0;
	notice("%s stays, as data would be lost", cache->name);
	return fail(status, "mend the device and try again, or give the data up with --force");
}

static int remove_lost(const struct target *cache, bool force)
{
	u64 dirty = pairs_number(&cache->stats, "dirty");
	int status;

	if (dirty && !force)
		return check_not_lost(cache);
	status = mapper_remove(cache->device);
	if (status)
		return status;
	explain_journal(cache);
	if (dirty)
		notice("%s: %llu blocks are given up; check the file system before you mount it",
		       cache->name, dirty);

	/* While the cache held a partition, the kernel could not read the new medium's table. */
	if (device_state(cache) == DEVICE_REPLACED)
		block_check_medium(block_parse_number(cache->arguments));
	return 0;
}

int remove_target(const struct target *target, bool force)
{
	if (!target->alone)
		return fail(EXIT_FAILURE, "%s has other targets too; use dmsetup", target->device);
	if (is_in_use(target))
		return fail(EXIT_BUSY, "%s is in use: unmount it, or remove what lies on it, first",
			    target->name);
	if (target->kind != TARGET_CACHE)
		return mapper_remove(target->device);
	if (device_is_lost(target))
		return remove_lost(target, force);
	return drain_for_removal(target, force) ?: mapper_remove(target->device);
}

/* A cache that has lost its device takes no more writes, so a clean one stays clean. */
int remove_when_closed(const struct target *cache)
{
	if (!cache->open_count || !cache->alone)
		return remove_target(cache, false);
	if (pairs_number(&cache->stats, "dirty"))
		return check_not_lost(cache);
	notice("%s is in use, and will be removed when it is closed", cache->name);
	return mapper_remove_later(cache->device);
}
