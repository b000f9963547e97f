// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/interrupt.h"
#include "device/block.h"
#include "device/mapper.h"
#include "device/module.h"
#include "device/ram.h"
#include "device/removal.h"
#include "device/state.h"
#include "device/turn.h"

static const char *path = CFLRUTAB;
static bool dry_run;

/* Returns the cache called @name, which lies in @targets, or NULL. */
static const struct target *read_cache(const char *name, struct targets *targets)
{
	const struct target *target;

	targets_free(targets);
	mapper_read_device(name, targets);
	target = targets_find(targets, name);
	return target && target->kind == TARGET_CACHE ? target : NULL;
}

static int replace_lost(const struct target *cache, const struct cache_plan *plan)
{
	notice("%s has lost its device, and must be started anew", cache->name);
	return remove_target(cache, false) ?: cache_create(plan, false);
}

static int start_in_turn(const struct cache_plan *plan)
{
	struct targets targets = {};
	const struct target *running = read_cache(plan->name, &targets);
	int status = 0;

	/* If nothing polls a card reader, the kernel may not know of a swap yet. */
	if (running && !device_is_lost(running)) {
		block_check_medium(block_parse_number(running->arguments));
		running = read_cache(plan->name, &targets);
	}

	if (!running) {
		status = cache_create(plan, false);
	} else if (device_is_lost(running)) {
		status = replace_lost(running, plan);
	} else {
		printf("/dev/mapper/%s is running already\n", running->name);
		explain_device_state(running);
	}
	targets_free(&targets);
	return status;
}

static int show_table(struct cache_plan plan)
{
	dev_t number = cache_find_device(&plan);
	char *below = number && number != block_look_up(plan.device) ? block_path(number) : NULL;
	int status;

	plan.device = below ?: plan.device;
	status = cache_create(&plan, true);
	free(below);
	return status;
}

static int start_entry(const struct cflrutab *table, const struct cflrutab_entry *entry)
{
	int status = cflrutab_check(table, entry);

	if (status)
		return status;
	if (dry_run)
		return show_table(entry->plan);
	status = module_load() ?: turn_begin(entry->plan.name) ?: start_in_turn(&entry->plan);
	turn_end();
	return status;
}

static int start_all(const struct cflrutab *table)
{
	int status = 0;
	size_t i;

	for (i = 0; i < table->count && !interrupted(); i++) {
		const struct cflrutab_entry *entry = &table->entries[i];
		int result = entry->automatic ? start_entry(table, entry) : 0;

		status = status ?: result;
	}
	return i < table->count ? EXIT_INTERRUPTED : status;
}

static int start_one(const struct cflrutab *table, const char *name)
{
	size_t i;

	for (i = 0; i < table->count; i++)
		if (!strcmp(table->entries[i].plan.name, name))
			return start_entry(table, &table->entries[i]);
	return fail(EXIT_NOT_FOUND, "%s has no cache called '%s'", table->path, name);
}

static int run(int argc, char **argv)
{
	struct cflrutab table;
	int status = cflrutab_read(path, &table);

	if (!status && ram_check_table(&table))
		notice("not all of them will start");
	if (!status)
		status = argc ? start_one(&table, argv[0]) : start_all(&table);
	cflrutab_free(&table);
	return status;
}

static const struct command_option options[] = {
	OPTION_CFLRUTAB(&path),
	OPTION_DRY_RUN(&dry_run),
	{},
};

static struct command start = {
	.name = "start",
	.summary = "create one cache of " CFLRUTAB ", or all but the noauto ones",
	.usage = "[NAME]",
	.description =
		"A cache that is running is left as it is, unless its device is gone, replaced or\n"
		"in conflict. Then, if it is clean and not in use, it is removed and started anew.\n"
		"A sealed device is recovered first, unless its cache is read-only.\n"
		"Under systemd, cflru@NAME.service runs this when the device appears.\n",
	.examples = "cflructl start\n"
		    "cflructl start data --dry-run\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(start);
