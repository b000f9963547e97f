// SPDX-License-Identifier: GPL-2.0-only
#include <linux/magic.h>
#include <sys/utsname.h>
#include <sys/vfs.h>

#include "cli/error.h"
#include "cli/output.h"
#include "config.h"
#include "device/block.h"
#include "device/cflrutab.h"
#include "device/hibernation.h"
#include "device/module.h"
#include "device/target.h"
#include "initramfs.h"
#include "journal/actions.h"
#include "loader.h"
#include "notes.h"
#include "survey.h"

/* Beside what it gives up, so that resize2fs has room to work, and a new initramfs fits. */
#define FREE_MARGIN (128ULL << 20)

static int check_device(const struct root_device *device, const struct statfs *fs)
{
	if (!device->mounted || fs->f_type != EXT4_SUPER_MAGIC)
		return fail(EXIT_FAILURE, "the root file system is not ext4 on a block device");
	if (block_below(device->card, 0))
		return fail(EXIT_FAILURE, "the root file system is on LVM, RAID or encryption; %s",
			    "only a partition or a whole disk can be protected");
	if (is_resume_device(device->card) || is_resume_device(device->mounted))
		return fail(EXIT_FAILURE,
			    "the machine hibernates to the root file system; take resume= away");
	return 0;
}

static int check_name(const struct root_device *device)
{
	struct cflrutab table = {};
	int status = file_exists(CFLRUTAB) ? cflrutab_read(CFLRUTAB, &table) : 0;

	for (size_t i = 0; i < table.count; i++) {
		const struct cache_plan *plan = &table.entries[i].plan;
		dev_t number = plan->device ? block_look_up(plan->device) : 0;

		if (number == device->card || number == device->mounted ||
		    !strcmp(plan->name, ROOT_CACHE))
			status = fail(EXIT_FAILURE, "%s:%u: That line takes root's name or device",
				      CFLRUTAB, table.entries[i].line);
	}
	cflrutab_free(&table);
	if (!status && !device->cached && file_exists("/dev/mapper/" ROOT_CACHE))
		return fail(EXIT_FAILURE, "the name /dev/mapper/" ROOT_CACHE " is taken");
	return status;
}

static int check_module(void)
{
	struct utsname system;

	if (module_is_installed() || uname(&system))
		return 0;
	return fail(EXIT_NOT_FOUND,
		    "dm-cflru is not built for %s: install dm-cflru-dkms and the kernel's headers",
		    system.release);
}

/* A running cache has passed this, and its device is sealed. */
static int check_old_journal(dev_t card)
{
	struct cflru_journal_header header = { .blocks = DEFAULT_JOURNAL_BLOCKS };
	char *path = block_path(card);
	struct volume volume;
	struct tenant tenant;
	int status = volume_open(&volume, path, NULL, VOLUME_LOOK);

	status = status ?: volume_plan_journal(&volume, &header, &tenant);
	volume_close(&volume);
	free(path);
	return status;
}

static int check_room(struct root_survey *survey, const struct statfs *fs)
{
	u64 blocks = block_number(survey->device.card, "size") / BLOCK_SECTORS;
	u64 limit = (blocks - min_t(u64, blocks, DEFAULT_JOURNAL_BLOCKS)) << CFLRU_BLOCK_SHIFT;
	u64 unused = (u64)fs->f_bfree * fs->f_bsize;
	char has[BYTES_TEXT], wanted[BYTES_TEXT];

	survey->excess = survey->tenant.bytes - min(survey->tenant.bytes, limit);
	if (unused >= survey->excess + FREE_MARGIN)
		return 0;
	return fail(EXIT_FAILURE, "the root file system has %s free, and this needs %s",
		    format_bytes(unused, has), format_bytes(survey->excess + FREE_MARGIN, wanted));
}

int root_survey(struct root_survey *survey)
{
	const struct root_device *device = &survey->device;
	struct statfs fs;
	int status;

	*survey = (struct root_survey){ .device = root_device_find() };
	if (statfs("/", &fs))
		return fail_errno(errno, "/");
	status = check_device(device, &fs) ?: root_check_loader();
	status = status ?: initramfs_check();
	status = status ?: check_name(device);
	status = status ?: check_module();
	if (!status && !device->cached)
		status = check_old_journal(device->card);
	status = status ?: root_examine(device->mounted, &survey->tenant);
	if (!status && !*survey->tenant.uuid)
		return fail(EXIT_FAILURE, "the root file system has no UUID; see 'tune2fs -U'");
	return status ?: check_room(survey, &fs);
}
