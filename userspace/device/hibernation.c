// SPDX-License-Identifier: GPL-2.0-only
#include <glob.h>
#include <unistd.h>

#include "block.h"
#include "boot-setting.h"
#include "hibernation.h"

/* To be freed; NULL if it is not set. */
static char *initramfs_resume_setting(void)
{
	char *value = NULL;
	glob_t files;
	size_t i;

	read_boot_setting(INITRAMFS_TOOLS "/initramfs.conf", "RESUME=", &value);
	if (!glob(INITRAMFS_TOOLS "/conf.d/*", 0, NULL, &files))
		for (i = 0; i < files.gl_pathc; i++)
			read_boot_setting(files.gl_pathv[i], "RESUME=", &value);
	globfree(&files);
	return value;
}

static bool names_device(const char *spec, dev_t number)
{
	dev_t named = spec ? block_parse_number(spec) ?: block_look_up(spec) : 0;

	return named && (named == number || block_below_cache(named) == number);
}

bool is_resume_device(dev_t number)
{
	char *running = NULL, *at_boot = NULL, *configured = initramfs_resume_setting();
	bool found;

	read_boot_setting("/sys/power/resume", "", &running);
	read_boot_setting("/proc/cmdline", "resume=", &at_boot);
	found = names_device(running, number) || names_device(at_boot, number) ||
		names_device(configured, number);
	free(configured);
	free(at_boot);
	free(running);
	return found;
}

bool initramfs_picks_resume_device(void)
{
	char *value = initramfs_resume_setting();
	bool picks = !access(INITRAMFS_TOOLS, F_OK) &&
		     (!value || !*value || !strcmp(value, "auto"));

	free(value);
	return picks;
}
