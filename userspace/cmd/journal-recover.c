// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "journal/copy.h"

static const char *partition, *image;
static bool force;

static int check_image_name(void)
{
	static const char *const formats[] = { "table", "csv", "json" };

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (!strcmp(image, formats[i]))
			return fail(EXIT_USAGE,
				    "here --output names an image, not a format; try ./%s", image);
	if (!*image || !strcmp(image, "-"))
		return fail(EXIT_USAGE, "--output needs the name of a file");
	return 0;
}

static int run_recover(int argc __always_unused, char **argv)
{
	struct recovery recovery = { .force = force };
	struct volume volume;
	int status = image ? check_image_name() : 0;

	if (status)
		return status;
	status = volume_open_journal(&volume, argv[0], partition,
				     image ? VOLUME_READ : VOLUME_WRITE);
	if (!status)
		status = image ? volume_recover_to(&volume, image, &recovery) :
				 volume_recover(&volume, &recovery);
	if (!status)
		report_recovery(volume.name, &recovery);
	if (!status && image)
		printf("The result is in %s, and %s is as it was.\n", image, volume.path);
	volume_close(&volume);
	return status;
}

static const struct command_option options[] = {
	OPTION_PARTITION(&partition),
	{ .name = "output",
	  .argument = "IMAGE",
	  .help = "leave DEVICE as it is, and recover a copy in this new file",
	  .value = &image },
	{ .name = "force", .help = "go on after damage, with what can be read", .flag = &force },
	{},
};

static struct command journal_recover_command = {
	.name = "journal recover",
	.summary = "replay a journal after a crash, and unseal the device",
	.usage = "DEVICE",
	.description =
		"DEVICE may be an image file, also of a whole card. Recovery needs no module,\n"
		"and can be interrupted and run again. create and start do it by themselves.\n"
		"After --force, synced writes may be missing and the file system needs fsck.\n",
	.examples = "cflructl journal recover /dev/mmcblk0p2\n"
		    "# A worn card that takes no more writes:\n"
		    "cflructl journal recover /dev/sdb --output card.img\n",
	.options = options,
	.min_operands = 1,
	.max_operands = 1,
	.run = run_recover,
};

REGISTER_COMMAND(journal_recover_command);
