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
	if (!status && is_in_the_way(&tenant, &header) && (!shrink || !tenant.is_ext))
		status = refuse_for_room(&volume, &tenant, &header);
	if (!status && cut && !tenant.is_ext)
		status = fail(EXIT_FAILURE, "%s holds no ext4 for --cut-ext4-journal", volume.name);
	if (!status)
		status = volume_install_journal(&volume, &tenant, &header,
						cut && tenant.log_bytes > EXT4_CUT_JOURNAL_BYTES);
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
