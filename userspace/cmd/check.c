// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "device/block.h"
#include "device/journal.h"
#include "device/ram.h"

static const char *format_text;

static void review_journal(const struct cache_plan *plan, const char *path, dev_t number)
{
	struct device_layout layout;

	if (journal_prepare(plan, path, number, true, &layout))
		notice("%s will not start", plan->name);
	else
		journal_size_cache(plan->name, &layout,
				   cache_size_blocks(&plan->size, ram_blocks()), false);
}

/* To be freed. */
static char *review(const struct cache_plan *plan)
{
	dev_t number = cache_find_device(plan);
	char *path = number ? block_path(number) : NULL, *text;
	struct pairs settings = cache_review(plan, path, number);

	if (number)
		review_journal(plan, path, number);
	else
		notice("%s: %s is not there, so what it holds is not checked", plan->name,
		       plan->device);
	text = pairs_format(&settings, '=');
	pairs_free(&settings);
	free(path);
	return text;
}

static void add_row(struct output *out, const struct cflrutab_entry *entry)
{
	const struct cache_plan *plan = &entry->plan;
	char *settings = review(plan);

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
	return ram_check_table(table) ?: status;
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
	.description =
		"Names each bad line, and refuses caches that together cannot fit in this\n"
		"machine's RAM. It warns of what will not work on the devices that are there;\n"
		"reading them takes root's rights.\n",
	.examples = "cflructl check\n"
		    "cflructl check cflrutab.new --output json\n",
	.options = options,
	.max_operands = 1,
	.run = run,
};

REGISTER_COMMAND(check);
