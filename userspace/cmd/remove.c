// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/mapper.h"
#include "device/removal.h"
#include "device/state.h"
#include "device/turn.h"

static bool force, lost;

static int remove_named(const struct target *target)
{
	return remove_target(target, force);
}

static int remove_if_lost(const struct target *target)
{
	return device_is_lost(target) ? remove_when_closed(target) : 0;
}

/* It waits for no turn on a sound cache, which may be in the middle of a long write-back. */
static int remove_all_lost(void)
{
	struct targets targets = {};
	int status = mapper_read(NULL, &targets);
	size_t i;

	for (i = 0; i < targets.count; i++) {
		const struct target *target = &targets.list[i];
		int result = 0;

		if (target->own && device_is_lost(target))
			result = take_turns(target->name, remove_if_lost);
		status = status ?: result;
	}
	targets_free(&targets);
	return status;
}

static int run(int argc, char **argv)
{
	int i, status = 0;

	if (lost && (argc || force))
		return fail(EXIT_USAGE, "--lost takes no NAME and no --force");
	if (lost)
		return remove_all_lost();
	if (!argc)
		return fail(EXIT_USAGE, "remove needs NAME..., or --lost");
	for (i = 0; i < argc && !status; i++)
		status = take_turns(argv[i], remove_named);
	return status;
}

static const struct command_option options[] = {
	{ "force", .help = "give up the blocks that cannot be written back", .flag = &force },
	{ "lost", .help = "in place of NAME: each clean cache whose device is lost, or in conflict",
	  .flag = &lost },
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
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(remove_command);
