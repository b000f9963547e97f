// SPDX-License-Identifier: GPL-2.0-only
#include <sys/sysmacros.h>
#include <unistd.h>

#include "block.h"
#include "cli/error.h"
#include "hardware.h"
#include "mapper.h"
#include "nand/config.h"

#define SCSI_TYPE_DISK "0"

static bool is_on_bus(dev_t disk, const char *bus)
{
	char *link = format_string("/sys/dev/block/%u:%u", major(disk), minor(disk));
	char *path = realpath(link, NULL);
	bool found = path && strstr(path, bus);

	free(path);
	free(link);
	return found;
}

/* @arguments is "COUNT KEY VALUE ...". */
static bool emulates_page_mapping(const char *arguments)
{
	struct cflru_nand_config config;
	struct pairs settings = {};
	struct cflru_error error;
	size_t i;

	cflru_nand_config_init(&config);
	pairs_parse(&settings, strchrnul(arguments, ' '));
	for (i = 0; i < settings.count; i++)
		cflru_nand_config_set(&config, settings.list[i].key, settings.list[i].value,
				      &error);
	pairs_free(&settings);
	return config.ftl != CFLRU_FTL_BAST;
}

/* Only root may ask device-mapper. */
static void identify_emulated(dev_t disk, struct hardware *hardware)
{
	char *name = block_attribute(disk, "dm/name");
	struct targets targets = {};

	if (name && !geteuid())
		mapper_read_device(name, &targets);
	if (targets.count && targets.list->kind == TARGET_NAND) {
		hardware->page_mapped = emulates_page_mapping(targets.list->arguments);
		hardware->kind = hardware->page_mapped ? "emulated page-mapped flash" :
							 "emulated log-block flash";
	}
	targets_free(&targets);
	free(name);
}

static struct hardware identify_disk(dev_t disk)
{
	struct hardware other = { .kind = "of an unknown kind" };

	if (block_attribute_is(disk, "device/type", "SD"))
		return (struct hardware){ "an SD card", .removable = true };
	if (block_attribute_is(disk, "device/type", "MMC"))
		return (struct hardware){ "eMMC", .page_mapped = true };
	if (block_number(disk, "removable") || is_on_bus(disk, "/usb"))
		return (struct hardware){ "a USB device or a card in a reader", .removable = true };
	if (is_on_bus(disk, "/nvme") || (block_attribute_is(disk, "device/type", SCSI_TYPE_DISK) &&
					 block_attribute_is(disk, "queue/rotational", "0")))
		return (struct hardware){ "an SSD", .page_mapped = true };
	identify_emulated(disk, &other);
	return other;
}

struct hardware hardware_identify(dev_t number)
{
	dev_t disk = block_whole_disk(number), below;
	struct hardware all = { .stacked = true, .page_mapped = true };
	size_t i;

	for (i = 0; (below = block_below(disk, i)); i++) {
		struct hardware one = hardware_identify(below);

		if (all.page_mapped) {
			all.kind = one.kind;
			all.page_mapped = one.page_mapped;
		}
		all.removable |= one.removable;
	}
	return i ? all : identify_disk(disk);
}
