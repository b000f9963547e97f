// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/interrupt.h"
#include "device/cflrutab.h"
#include "device/mapper.h"
#include "device/module.h"

static const char *path = CFLRUTAB;
static bool dry_run;

static int start_entry(const struct cflrutab *table, const struct cflrutab_entry *entry)
{
	const struct target *running;
	struct targets targets = {};
	int status = cflrutab_check(table, entry);

	if (!status && !dry_run)
		status = module_load() ?: mapper_read(NULL, &targets);
	running = status ? NULL : targets_find(&targets, entry->plan.name);
	if (running && running->kind == TARGET_CACHE)
		printf("/dev/mapper/%s is running already\n", running->name);
	else if (!status)
		status = cache_create(&entry->plan, dry_run);
	targets_free(&targets);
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
		"A cache that is running is left as it is. Under systemd, cflru@NAME.service\n"
		"runs this when the device appears.\n",
	.examples = "cflructl start\n"
		    "cflructl start data --dry-run\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(start);
