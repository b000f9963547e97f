// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "hibernation.h"
#include "survey.h"

#define SET_RESUME_NONE \
	"put RESUME=none in /etc/initramfs-tools/conf.d/resume and run 'update-initramfs -u'"

struct survey survey_device(const char *path, dev_t number)
{
	return (struct survey){
		.path = path,
		.number = number,
		.hardware = hardware_identify(number),
		.content = content_probe(path, number),
	};
}

static void warn_of_hibernation(const struct survey *survey, const char *name)
{
	if (is_resume_device(survey->number)) {
		notice("%s: %s is the resume device, and hibernation fails while it is cached",
		       name, survey->path);
		notice("%s: to hibernate, leave it uncached; otherwise take resume= off the kernel's command line, %s",
		       name, SET_RESUME_NONE);
	} else if (!strcmp(survey->content.type, "swap") && initramfs_picks_resume_device()) {
		notice("%s: initramfs-tools may take this swap for the resume device, and wait for it at each boot",
		       name);
		notice("%s: to prevent that, %s", name, SET_RESUME_NONE);
	}
}

/* The bare device shows the same signature as the cache, and scanners find both. */
static void warn_of_scanners(const struct survey *survey, const char *name)
{
	const char *type = survey->content.type, *path = survey->path;

	if (!strcmp(type, "LVM2_member")) {
		notice("%s: %s is an LVM physical volume, which LVM will see twice", name, path);
		notice("%s: put global_filter = [ \"r|^%s$|\" ] in the devices section of /etc/lvm/lvm.conf",
		       name, path);
	} else if (!strcmp(type, "btrfs") && survey->content.member) {
		notice("%s: %s is one of several btrfs devices, and a scan may register it in place of the cache",
		       name, path);
		notice("%s: mount with the option device=/dev/mapper/%s, and one like it for each other member",
		       name, name);
	} else if (!strcmp(type, "linux_raid_member")) {
		notice("%s: %s is a member of an md array, which may be assembled without the cache",
		       name, path);
		notice("%s: cache the array instead, or put 'DEVICE /dev/mapper/*' in mdadm.conf",
		       name);
	} else if (survey->content.member) {
		notice("%s: %s is a member of a set of devices (%s), which may be assembled without the cache",
		       name, path, type);
		notice("%s: cache the assembled device instead, or assemble it from /dev/mapper/%s",
		       name, name);
	}
}

void survey_warn(const struct survey *survey, const char *name)
{
	if (survey->content.partitioned) {
		notice("%s: %s has a partition table, and its partitions cannot be mounted while it is cached",
		       name, survey->path);
		notice("%s: cache a partition instead, or map them with 'kpartx -a /dev/mapper/%s'",
		       name, name);
	}
	if (survey->hardware.stacked && survey->hardware.removable) {
		notice("%s: %s lies on a removable disk, and the cache cannot see a change of medium through it",
		       name, survey->path);
		notice("%s: remove the cache before you eject, or put it directly on the disk",
		       name);
	}
	warn_of_scanners(survey, name);
	warn_of_hibernation(survey, name);
}
