// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "device/drain.h"
#include "device/turn.h"

static bool drop;

static int flush_target(const struct target *target)
{
	return target->kind == TARGET_CACHE ? drain(target, drop) : 0;
}

static int run(int argc, char **argv)
{
	return take_turns(argc ? argv[0] : NULL, flush_target);
}

static const struct command_option options[] = {
	{ "drop", 'd', .help = "then empty the cache, as for a benchmark", .flag = &drop },
	{},
};

static struct command flush = {
	.name = "flush",
	.summary = "write the dirty blocks of one cache, or of all, to the device",
	.usage = "[NAME]",
	.description =
		"Works in every mode. What a file system still holds in the page cache has not\n"
		"reached this cache yet: run sync first.\n",
	.examples = "sync && cflructl flush\n"
		    "cflructl flush data --drop\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(flush);
