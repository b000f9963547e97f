// SPDX-License-Identifier: GPL-2.0-only
#include "cli/error.h"
#include "hibernation.h"
#include "survey.h"

struct survey survey_device(const char *path, dev_t number)
{
	return (struct survey){
		.path = path,
		.number = number,
		.hardware = hardware_identify(number),
		.content = content_probe(path, number),
	};
}

/* Each warning says what is wrong, and then, indented, what to do. */
#define remedy(...) notice("  " __VA_ARGS__)

static void warn_of_hibernation(const struct survey *survey)
{
	const char *path = survey->path;

	if (is_resume_device(survey->number)) {
		notice("%s is the resume device, and hibernation fails while it is cached", path);
		remedy("leave it uncached, or take resume= off the kernel's command line and");
	} else if (!strcmp(survey->content.type, "swap") && initramfs_picks_resume_device()) {
		notice("%s is swap: initramfs-tools may wait for its cache at each boot", path);
	} else {
		return;
	}
	remedy("put RESUME=none in /etc/initramfs-tools/conf.d/resume, then update-initramfs -u");
}

/* The bare device shows the same signature as the cache, and scanners find both. */
static void warn_of_scanners(const struct survey *survey, const char *name)
{
	const char *type = survey->content.type, *path = survey->path;

	if (!strcmp(type, "LVM2_member")) {
		notice("%s is an LVM physical volume, which LVM will see twice", path);
		remedy("put global_filter = [ \"r|^%s$|\" ] in lvm.conf, under devices", path);
	} else if (!strcmp(type, "btrfs") && survey->content.member) {
		notice("%s is one of several btrfs devices, and a scan may register it bare", path);
		remedy("mount with device=/dev/mapper/%s, and likewise for each member", name);
	} else if (!strcmp(type, "linux_raid_member")) {
		notice("%s is a member of an md array, and may be assembled bare", path);
		remedy("cache the array instead, or put 'DEVICE /dev/mapper/*' in mdadm.conf");
	} else if (survey->content.member) {
		notice("%s is one of a set of devices (%s), and may be assembled bare", path, type);
		remedy("cache the assembled device instead, or assemble from /dev/mapper/%s", name);
	}
}

void survey_warn(const struct survey *survey, const char *name)
{
	const char *path = survey->path;

	if (survey->content.partitioned) {
		notice("%s has a partition table: no partition mounts while it is cached", path);
		remedy("cache a partition instead, or run 'kpartx -a /dev/mapper/%s'", name);
	}
	if (survey->hardware.stacked && survey->hardware.removable) {
		notice("%s lies on a removable disk: the cache cannot see a change of medium",
		       path);
		remedy("remove the cache before you eject, or put it directly on the disk");
	}
	warn_of_scanners(survey, name);
	warn_of_hibernation(survey);
}
