// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/parse.h"
#include "device/mapper.h"
#include "device/module.h"
#include "device/settings.h"

static const char *size, *profile = "emmc";
static bool dry_run;

static int parse_size(u64 *sectors, struct cflru_error *error)
{
	struct cache_size parsed;

	if (!size)
		return cflru_refuse(error, "nand create needs --size, such as --size 1G");
	if (parse_cache_size("--size", size, &parsed, error) || parsed.ppb ||
	    parsed.blocks > U64_MAX >> CFLRU_BLOCK_SHIFT)
		return cflru_refuse(error, "Invalid --size '%.40s': expected bytes (1G) or blocks",
				    size);
	*sectors = parsed.blocks << (CFLRU_BLOCK_SHIFT - SECTOR_SHIFT);
	return 0;
}

static int activate(const char *name, const struct table *table, const struct pairs *settings)
{
	char text[BYTES_TEXT], *words;
	int status = module_load() ?: mapper_check_unused(name) ?: mapper_create(name, NULL, table);

	if (status)
		return status;
	words = pairs_format(settings, '=');
	printf("/dev/mapper/%s emulates %s of flash in RAM, with%s\n", name,
	       format_bytes(table->length << SECTOR_SHIFT, text), words);
	free(words);
	return 0;
}

static int run(int argc, char **argv)
{
	struct table table = { .kind = TARGET_NAND };
	struct pairs settings = {};
	struct cflru_error error;
	int status = 0;

	if (check_device_name(argv[0], &error) || parse_size(&table.length, &error) ||
	    settings_add(&settings, TARGET_NAND, "profile", profile, &error) ||
	    settings_add_operands(&settings, TARGET_NAND, argc - 1, argv + 1, &error)) {
		status = fail(EXIT_USAGE, "%s", error.text);
	} else {
		table.arguments = settings_format(&settings);
		if (dry_run)
			table_print(&table);
		else
			status = activate(argv[0], &table, &settings);
	}
	free(table.arguments);
	pairs_free(&settings);
	return status;
}

static const struct command_option options[] = {
	{ "size", 's', "SIZE", "the capacity: bytes (1G) or blocks of 4K (262144)",
	  .value = &size },
	{ "profile", 'p', "emmc|sd|ssd|classic|sd-a1", "the kind of flash (default emmc)",
	  .value = &profile },
	OPTION_DRY_RUN(&dry_run),
	{},
};

static struct command nand_create = {
	.name = "nand create",
	.summary = "make an emulated flash device",
	.usage = "NAME [KEY=VALUE]...",
	.description =
		"Makes /dev/mapper/NAME, which counts what real flash would suffer. It keeps its\n"
		"data in RAM, and loses it when it is removed. The keys are those of the nandemu\n"
		"target, and override the profile.\n",
	.examples = "cflructl nand create flash --size 256M\n"
		    "cflructl nand create card --size 32G --profile sd endurance=3000 timing=off\n",
	.options = options,
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};

REGISTER_COMMAND(nand_create);
