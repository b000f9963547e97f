// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "device/mapper.h"
#include "device/turn.h"

static int reset_target(const struct target *target)
{
	return mapper_message(target, "reset_stats");
}

static int run(int argc, char **argv)
{
	return take_turns(argc ? argv[0] : NULL, reset_target);
}

static struct command reset = {
	.name = "reset",
	.summary = "zero the counters of one device, or of all",
	.usage = "[NAME]",
	.description = "Cached blocks, and the wear of emulated flash, stay as they are.\n",
	.examples = "cflructl reset\n"
		    "cflructl reset data\n",
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(reset);
