// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/block.h"
#include "device/drain.h"
#include "device/mapper.h"

static bool force;

static int drain_for_removal(const struct target *cache)
{
	int status = drain(cache, false);

	if (status != EXIT_DIRTY)
		return status;
	if (force)
		return 0;
	notice("%s stays, as data would be lost", cache->name);
	return fail(status, "mend the device and try again, or give the data up with --force");
}

static int remove_target(const struct target *target)
{
	char *path = format_string("/dev/mapper/%s", target->device);
	bool claimed = target->open_count && block_is_claimed(path);
	int status = 0;

	free(path);
	if (!target->alone)
		return fail(EXIT_FAILURE, "%s has other targets too; use dmsetup", target->device);
	if (claimed)
		return fail(EXIT_BUSY, "%s is in use: unmount it, or remove what lies on it, first",
			    target->name);
	if (target->kind == TARGET_CACHE)
		status = drain_for_removal(target);
	return status ?: mapper_remove(target->device);
}

static int run(int argc, char **argv)
{
	int i, status = 0;

	for (i = 0; i < argc && !status; i++)
		status = mapper_for_each(argv[i], remove_target);
	return status;
}

static const struct command_option options[] = {
	{ "force", .help = "give up the blocks that cannot be written back", .flag = &force },
	{},
};

static struct command remove_command = {
	.name = "remove",
	.summary = "write a cache back and remove it, or remove emulated flash",
	.usage = "NAME...",
	.description =
		"Refuses if the device is in use, or if a dirty block cannot be written back.\n"
		"Ctrl-C stops it and leaves the cache working. Afterwards the device below holds\n"
		"all the data, and mounts without the cache. Emulated flash loses its data.\n",
	.examples = "cflructl remove data\n"
		    "# From the top down\n"
		    "cflructl remove cached flash\n",
	.options = options,
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(remove_command);
