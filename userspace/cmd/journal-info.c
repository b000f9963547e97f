// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/output.h"
#include "journal/actions.h"
#include "journal/superblock.h"

static const char *partition, *output_name;

static const struct {
	const char *key;
	const char *title;
} columns[] = {
	{ "device", "DEVICE" },
	{ "partition", NULL },
	{ "state", "STATE" },
	{ "start_sector", "START" },
	{ "size_bytes", "SIZE" },
	{ "window_bytes", "WINDOW" },
	{ "version", NULL },
	{ "id", NULL },
	{ "file_system", "HOLDS" },
	{ "commits", "COMMITS" },
	{ "recover_bytes", "TO RECOVER" },
};

static void output_if(struct output *out, bool known, void (*add)(struct output *, u64), u64 value)
{
	if (known)
		add(out, value);
	else
		output_none(out);
}

/* @trial is NULL if it is not known what recovery would do. */
static void show(const struct volume *volume, const struct found_journal *found,
		 const struct recovery *trial, enum output_format format)
{
	const struct cflru_journal_header *header = &found->header;
	struct output *out = output_new(format);
	const struct cflru_superblock *kind;
	char id[17];
	u64 bytes;

	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		output_column(out, columns[i].key, columns[i].title);
	output_text(out, format == OUTPUT_TABLE ? volume->name : volume->path);
	output_if(out, volume->partition, output_u64, volume->partition);
	output_text(out, journal_condition_name(found->condition));
	output_u64(out, header->start * CFLRU_SECTORS_PER_BLOCK);
	output_bytes(out, (u64)header->blocks * CFLRU_BLOCK_SIZE);
	output_bytes(out, BIT(header->window_log));
	output_u64(out, CFLRU_JOURNAL_VERSION);
	snprintf(id, sizeof(id), "%016llx", header->id);
	output_text(out, id);
	kind = cflru_file_system(found->head, &bytes);
	if (kind)
		output_text(out, kind->name);
	else
		output_none(out);
	output_if(out, trial, output_u64, trial ? trial->commits : 0);
	output_if(out, trial, output_bytes, trial ? trial->blocks * CFLRU_BLOCK_SIZE : 0);
	output_finish(out, stdout);
}

static int describe(struct volume *volume, enum output_format format)
{
	struct recovery trial = { .dry_run = true };
	struct found_journal found;
	struct cflru_error error;
	int status = 0, r = journal_find(&volume->disk, volume->blocks, &found, &error);
	bool in_use;

	if (r == -ENODATA)
		return fail(EXIT_NOT_FOUND, "%s has no journal", volume->name);
	if (r)
		return volume_fail(volume, &error, NULL);

	/* The records of a running cache change while they are read. */
	in_use = found.condition != JOURNAL_CLEAN && volume_is_in_use(volume);
	if (found.condition == JOURNAL_OVERGROWN)
		volume_notice(volume, &error, "the journal is no longer used");
	else if (!in_use)
		status = volume_recover(volume, &trial);
	show(volume, &found, in_use || status ? NULL : &trial, format);
	if (format == OUTPUT_TABLE && !status && !journal_is_disposable(&found))
		puts(in_use ? "\nIt is in use." : "\nIt needs 'cflructl journal recover'.");
	return status;
}

static int run_info(int argc __always_unused, char **argv)
{
	enum output_format format;
	struct volume volume;
	int status = output_parse_format(output_name, &format);

	if (status)
		return status;
	status = volume_open_journal(&volume, argv[0], partition, VOLUME_LOOK);
	status = status ?: describe(&volume, format);
	volume_close(&volume);
	return status;
}

static const struct command_option options[] = {
	OPTION_PARTITION(&partition),
	OPTION_OUTPUT(&output_name),
	{},
};

static struct command journal_info = {
	.name = "journal info",
	.summary = "show a device's journal, and whether it needs recovery",
	.usage = "DEVICE",
	.description =
		"DEVICE may be an image file, also of a whole card. Nothing is written. START is\n"
		"in sectors from the start of the partition. The exit code is 3 if there is no\n"
		"journal, and 1 if recovery would refuse it.\n",
	.examples = "cflructl journal info /dev/mmcblk0p2\n"
		    "cflructl journal info card.img --output json\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_info,
};

REGISTER_COMMAND(journal_info);
