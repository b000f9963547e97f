// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/cache.h"
#include "device/settings.h"

static const char *size, *policy, *mode;
static bool read_only, dry_run;

static int parse_plan(struct cache_plan *plan, int argc, char **argv, struct cflru_error *error)
{
	plan->name = argv[0];
	plan->device = argv[1];
	plan->read_only = read_only;
	plan->default_size = !size;
	if (check_device_name(plan->name, error) ||
	    parse_cache_size("--size", size ?: "10%", &plan->size, error) ||
	    (policy && settings_add_policy(&plan->settings, policy, error)) ||
	    (mode && settings_add(&plan->settings, TARGET_CACHE, "mode", mode, error)))
		return -EINVAL;
	return settings_add_operands(&plan->settings, TARGET_CACHE, argc - 2, argv + 2, error);
}

static int run(int argc, char **argv)
{
	struct cflru_error error;
	struct cache_plan plan = {};
	int status;

	if (parse_plan(&plan, argc, argv, &error))
		status = fail(EXIT_USAGE, "%s", error.text);
	else
		status = cache_create(&plan, dry_run);
	pairs_free(&plan.settings);
	return status;
}

static const struct command_option options[] = {
	{ "size", 's', "SIZE",
	  "the RAM to take: bytes (64M), a share of all RAM (10%, the default) or blocks of 4K (4096)",
	  .value = &size },
	{ "policy", 'p', "POLICY", "who stays in the cache, as NAME[:KEY=VALUE]...",
	  .value = &policy },
	{ "mode", 'm', "writeback|delayed|writethrough|unsafe",
	  "the default is writeback, except over FAT and the like; delayed needs a journal, and a crash loses the last max_age seconds of writes, even synced ones; unsafe ignores flushes, and is for scratch data",
	  .value = &mode },
	{ "read-only", 'r', .help = "refuse writes", .flag = &read_only },
	OPTION_DRY_RUN(&dry_run),
	{},
};

static struct command create = {
	.name = "create",
	.summary = "put a cache on a block device",
	.usage = "NAME DEVICE [KEY=VALUE]...",
	.description =
		"Makes /dev/mapper/NAME, to be used in place of DEVICE, whose data stays as it\n"
		"is. DEVICE is a path, or UUID=, PARTUUID=, LABEL= or PARTLABEL=. The keys are\n"
		"those of the cflru target. Unless told otherwise it takes policy=frugal and\n"
		"flush_on_close=on, and chooses cluster by the kind of flash and mode by the file\n"
		"system. It says why, and warns of what will not work on this device.\n"
		"A journal on DEVICE is recovered if need be, and used; with no --size, the cache\n"
		"then grows to hold the file system's own journal. journal=on, or a size, makes a\n"
		"journal if there is none, and journal=off leaves it unused.\n",
	.examples = "cflructl create data /dev/mmcblk0p3 --size 64M\n"
		    "cflructl create data LABEL=data --size 10% --policy arc max_age=5m\n"
		    "# With a journal, and up to a minute's writes at risk\n"
		    "cflructl create logs /dev/mmcblk0p4 --mode delayed\n",
	.options = options,
	.min_operands = 2,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(create);
