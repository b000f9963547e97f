// SPDX-License-Identifier: GPL-2.0-only
#include <sys/stat.h>

#include "cli/error.h"
#include "loader.h"

#define FIRMWARE_CONFIG "/boot/firmware/config.txt"

static const struct {
	const char *path;
	const char *loader;
} signs[] = {
	{ "/boot/grub/grub.cfg", "GRUB" },
	{ "/boot/grub2/grub.cfg", "GRUB" },
	{ "/boot/extlinux/extlinux.conf", "U-Boot or EXTLINUX" },
	{ "/extlinux/extlinux.conf", "U-Boot or EXTLINUX" },
	{ "/boot/boot.scr", "U-Boot" },
	{ "/boot.scr", "U-Boot" },
	{ "/boot/boot.ini", "U-Boot" },
	{ "/boot/uEnv.txt", "U-Boot" },
};

enum place {
	NOWHERE,
	ON_ROOT,
	ELSEWHERE
};

static enum place place_of(const char *path)
{
	struct stat top, file;

	if (stat("/", &top) || stat(path, &file))
		return NOWHERE;
	return file.st_dev == top.st_dev ? ON_ROOT : ELSEWHERE;
}

static int refuse(void)
{
	notice("after a power cut it could not read that, so root can have no journal");
	return fail(EXIT_FAILURE, "give /boot a partition of its own first");
}

int root_check_loader(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++) {
		if (place_of(signs[i].path) != ON_ROOT)
			continue;
		notice("%s reads %s from the root file system", signs[i].loader, signs[i].path);
		return refuse();
	}

	/* A Raspberry Pi boots from copies of the kernel and the initramfs on its FAT partition. */
	if (place_of("/boot") == ELSEWHERE || place_of(FIRMWARE_CONFIG) == ELSEWHERE)
		return 0;
	notice("neither /boot nor a Raspberry Pi's /boot/firmware is mounted from elsewhere,");
	notice("so the boot loader seems to read the kernel from the root file system");
	return refuse();
}
