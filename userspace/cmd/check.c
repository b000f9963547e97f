// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "device/cflrutab.h"
#include "device/target.h"

static const char *format_text;

static void add_row(struct output *out, const struct cflrutab_entry *entry)
{
	const struct cache_plan *plan = &entry->plan;
	char *settings = pairs_format(&plan->settings, '=');

	output_text(out, plan->name);
	output_text(out, plan->device);
	if (plan->size.blocks) {
		output_bytes(out, min(plan->size.blocks, U64_MAX >> CFLRU_BLOCK_SHIFT)
					  << CFLRU_BLOCK_SHIFT);
		output_none(out);
	} else {
		output_none(out);
		output_ratio(out, plan->size.ppb / 1e9);
	}
	output_text(out, entry->automatic ? "auto" : "noauto");
	output_text(out, plan->read_only ? "read-only" : "read-write");
	output_text(out, settings + 1);
	free(settings);
	warn_if_unsafe(plan->name, &plan->settings);
}

static int print_table(const struct cflrutab *table, enum output_format format)
{
	struct output *out = output_new(format);
	int status = 0;
	size_t i;

	output_column(out, "name", "NAME");
	output_column(out, "device", "DEVICE");
	output_column(out, "cache_bytes", "CACHE");
	output_column(out, "ram_share", "OF RAM");
	output_column(out, "start", "START");
	output_column(out, "access", "ACCESS");
	output_column(out, "settings", "SETTINGS");
	for (i = 0; i < table->count; i++) {
		if (cflrutab_check(table, &table->entries[i]))
			status = EXIT_FAILURE;
		else
			add_row(out, &table->entries[i]);
	}
	output_finish(out, stdout);
	return status;
}

static int run(int argc, char **argv)
{
	struct cflrutab table = {};
	enum output_format format;
	int status = output_parse_format(format_text, &format) ?:
			     cflrutab_read(argc ? argv[0] : CFLRUTAB, &table) ?:
			     print_table(&table, format);

	cflrutab_free(&table);
	return status;
}

static const struct command_option options[] = {
	OPTION_OUTPUT(&format_text),
	{},
};

static struct command check = {
	.name = "check",
	.summary = "look for mistakes in " CFLRUTAB ", and show what it says",
	.usage = "[FILE]",
	.description = "Names each bad line. It does not look for the devices: for that, use\n"
		       "'cflructl start --dry-run'.\n",
	.examples = "cflructl check\n"
		    "cflructl check cflrutab.new --output json\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(check);
