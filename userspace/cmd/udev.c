// SPDX-License-Identifier: GPL-2.0-only
#include "cli/command.h"
#include "cli/error.h"
#include "device/block.h"
#include "device/cflrutab.h"
#include "device/settings.h"
#include "journal/seal.h"
#include "journal/volume.h"

#define DEV "/dev/"

static const char *path = CFLRUTAB;
static bool links_only, sealed;

/* The links that name the device itself, and not the file system on it. */
static void print_own_links(void)
{
	char *links = need(strdup(getenv("DEVLINKS") ?: "")), *rest;
	const char *link, *space = "";

	for (link = strtok_r(links, " ", &rest); link; link = strtok_r(NULL, " ", &rest)) {
		if (strncmp(link, DEV, strlen(DEV)) != 0 || strstr(link, "/disk/by-uuid/") ||
		    strstr(link, "/disk/by-label/"))
			continue;
		printf("%s%s", space, link + strlen(DEV));
		space = " ";
	}
	putchar('\n');
	free(links);
}

static int describe(const struct cflrutab_entry *entry)
{
	struct cflru_error error;

	if (links_only) {
		print_own_links();
		return 0;
	}
	puts("CFLRU_BACKING=1");
	if (entry->automatic && !check_device_name(entry->plan.name, &error))
		printf("CFLRU_START=%s\n", entry->plan.name);
	return 0;
}

/* Below a running cache it is not reported, since no event tells udev when the seal goes. */
static int describe_seal(const char *device)
{
	dev_t number = block_look_up(device);
	u8 head[CFLRU_HEAD_SIZE];
	struct volume volume;
	int status;

	if (block_number(number, "dm/suspended") || block_has_holders(number))
		return EXIT_NOT_FOUND;
	status = volume_open(&volume, device, NULL, VOLUME_LOOK);
	if (!status && (volume.disk.read(&volume.disk, 0, head, CFLRU_HEAD_BLOCKS) ||
			!cflru_seal_marks(head, NULL)))
		status = EXIT_NOT_FOUND;
	if (!status)
		puts("CFLRU_SEALED=1");
	volume_close(&volume);
	return status;
}

static int look_in_table(void)
{
	struct cflrutab table;
	int status = cflrutab_read(path, &table);
	size_t i = 0;

	while (i < table.count && !cflrutab_matches_udev(&table.entries[i]))
		i++;
	if (i < table.count)
		status = describe(&table.entries[i]);
	else if (!status)
		status = EXIT_NOT_FOUND;
	cflrutab_free(&table);
	return status;
}

static int run(int argc __always_unused, char **argv __always_unused)
{
	return sealed ? describe_seal(getenv("DEVNAME") ?: "") : look_in_table();
}

static const struct command_option options[] = {
	OPTION_CFLRUTAB(&path),
	{ "links", .help = "print the links that the device keeps, in place of properties",
	  .flag = &links_only },
	{ "sealed", .help = "tell instead whether it is sealed, and needs recovery",
	  .flag = &sealed },
	{},
};

static struct command udev = {
	.name = "udev",
	.summary = "tell the udev rules whether a device is in " CFLRUTAB,
	.description =
		"Takes the device's properties from the environment, and prints new ones. The\n"
		"exit code is 3 for a device that is not in the table, or not sealed.\n",
	.examples = "DEVNAME=/dev/mmcblk0p3 cflructl udev\n",
	.options = options,
	.run = run,
};

REGISTER_COMMAND(udev);
