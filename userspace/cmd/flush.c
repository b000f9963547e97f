// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/drain.h"
#include "device/mapper.h"
#include "device/state.h"
#include "device/turn.h"

static bool drop, commit;

static int commit_target(const struct target *target)
{
	if (target->kind != TARGET_CACHE)
		return 0;
	if (!target_has_journal(target) || device_is_lost(target))
		return drain(target, false);
	if (mapper_message(target, "commit"))
		return fail(EXIT_DIRTY, "the latest writes to %s are still only in RAM",
			    target->name);
	return 0;
}

static int flush_target(const struct target *target)
{
	return target->kind == TARGET_CACHE ? drain(target, drop) : 0;
}

static int run(int argc, char **argv)
{
	if (drop && commit)
		return fail(EXIT_USAGE, "--drop writes everything back, so it takes no --commit");
	return take_turns(argc ? argv[0] : NULL, commit ? commit_target : flush_target);
}

static const struct command_option options[] = {
	{ "drop", 'd', .help = "then empty the cache, as for a benchmark", .flag = &drop },
	{ "commit", .help = "with a journal: only make the writes durable, in one record",
	  .flag = &commit },
	{},
};

static struct command flush = {
	.name = "flush",
	.summary = "write the dirty blocks of one cache, or of all, to the device",
	.usage = "[NAME]",
	.description =
		"Works in every mode. What a file system still holds in the page cache has not\n"
		"reached this cache yet: run sync first. With a journal, this leaves the device\n"
		"unsealed until it is next written to.\n",
	.examples = "sync && cflructl flush\n"
		    "sync && cflructl flush data --commit\n"
		    "cflructl flush data --drop\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(flush);
