// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "cli/parse.h"
#include "journal/actions.h"
#include "journal/e2fsprogs.h"

static const char *partition, *size_text, *window_text;
static bool shrink, cut;

static int parse_window(u32 *window_log, struct cflru_error *error)
{
	u64 bytes;

	if (parse_bytes("--window", window_text, &bytes, error))
		return -EINVAL;
	if (bytes < BIT(CFLRU_MIN_WINDOW_LOG) || bytes > BIT(CFLRU_MAX_WINDOW_LOG) ||
	    !is_power_of_2(bytes))
		return cflru_refuse(error, "Invalid --window '%.40s': expected 128K, 256K, ... 32M",
				    window_text);
	*window_log = ilog2(bytes);
	return 0;
}

/* e2fsprogs opens the device exclusively too, so the volume is closed meanwhile. */
static int change_ext4(struct volume *volume, const struct tenant *tenant,
		       const struct cflru_journal_header *header)
{
	bool shrinking = is_in_the_way(tenant, header);
	bool cutting = cut && tenant->log_bytes > (u64)EXT4_CUT_JOURNAL_MIB << 20;
	char *path;
	int status;

	if (shrinking && (!shrink || !tenant->is_ext))
		return refuse_for_room(volume, tenant, header);
	if (cut && !tenant->is_ext)
		return fail(EXIT_FAILURE, "%s holds no ext4 for --cut-ext4-journal", volume->name);
	if (!shrinking && !cutting)
		return 0;

	/* Given an offset into a file, resize2fs would cut the file off within the partition. */
	if (volume->partition)
		return fail(EXIT_FAILURE, "to change ext4, name the partition's own device%s",
			    volume->is_file ? "; 'losetup --partscan' makes one" : "");

	path = need(strdup(volume->path));
	volume_close(volume);
	status = ext4_check(path);
	if (!status && shrinking)
		status = ext4_shrink(path, header->start << CFLRU_BLOCK_SHIFT);
	if (!status && cutting)
		status = ext4_cut_journal(path);
	status = status ?: volume_open(volume, path, NULL, VOLUME_WRITE);
	free(path);
	return status;
}

static int run_format(int argc __always_unused, char **argv)
{
	struct cflru_journal_header header = {
		.blocks = DEFAULT_JOURNAL_BLOCKS,
		.window_log = CFLRU_DEFAULT_WINDOW_LOG,
	};
	struct cflru_error error;
	struct volume volume;
	struct tenant tenant;
	int status;

	if ((size_text && parse_journal_size("--size", size_text, &header.blocks, &error)) ||
	    (window_text && parse_window(&header.window_log, &error)))
		return fail(EXIT_USAGE, "%s", error.text);

	status = volume_open(&volume, argv[0], partition, VOLUME_WRITE);
	status = status ?: volume_plan_journal(&volume, &header, &tenant);
	status = status ?: change_ext4(&volume, &tenant, &header);
	status = status ?: volume_format(&volume, &header);
	if (!status)
		report_format(volume.name, &header);
	if (!status && !*tenant.type)
		puts("Create the cache next, and make the file system on the cached device.");
	volume_close(&volume);
	return status;
}

static const struct command_option options[] = {
	{ .name = "size",
	  .letter = 's',
	  .argument = "SIZE",
	  .help = "from 1M to 1G (default 32M)",
	  .value = &size_text },
	{ .name = "shrink", .help = "shrink ext4 if it is in the way", .flag = &shrink },
	{ .name = "cut-ext4-journal",
	  .help = "cut ext4's own journal to 16M, so that a small cache holds it",
	  .flag = &cut },
	{ .name = "window",
	  .argument = "SIZE",
	  .help = "how far back compression looks, 128K to 32M (default 16M)",
	  .value = &window_text },
	OPTION_PARTITION(&partition),
	{},
};

static struct command journal_format_command = {
	.name = "journal format",
	.summary = "put a journal at the end of a device",
	.usage = "DEVICE",
	.description =
		"DEVICE may be an image file. It must not be in use, and must be blank or hold\n"
		"ext2, ext3, ext4, f2fs, XFS or btrfs that ends before the journal. Give no\n"
		"journal to a file system that a boot loader reads.\n",
	.examples = "cflructl journal format /dev/mmcblk0p2 --shrink --cut-ext4-journal\n"
		    "cflructl journal format card.img --partition 2 --size 64M\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_format,
};

REGISTER_COMMAND(journal_format_command);
