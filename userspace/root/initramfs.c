// SPDX-License-Identifier: GPL-2.0-only
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/error.h"
#include "cli/program.h"
#include "device/boot-setting.h"
#include "initramfs.h"
#include "notes.h"

#define KERNELS "/boot/vmlinu[xz]-*"
#define HOOK "/hooks/cflructl"

/* The hook reads this. */
#define CONFIG_VARIABLE "CFLRU_ROOT_CONFIG"

struct image {
	char *path;
	bool exists;
	struct stat file;
};

struct images {
	struct image *list;
	size_t count;
};

/* One for each installed kernel. */
static struct images find_images(void)
{
	struct images images = {};
	glob_t kernels;

	if (!glob(KERNELS, 0, NULL, &kernels)) {
		images.count = kernels.gl_pathc;
		images.list = need(calloc(images.count, sizeof(*images.list)));
	}
	for (size_t i = 0; i < images.count; i++) {
		struct image *image = &images.list[i];

		image->path = format_string("/boot/initrd.img%s", strchr(kernels.gl_pathv[i], '-'));
		image->exists = !stat(image->path, &image->file);
	}
	globfree(&kernels);
	return images;
}

static void free_images(struct images *images)
{
	for (size_t i = 0; i < images->count; i++)
		free(images->list[i].path);
	free(images->list);
}

static int check_images(void)
{
	struct images images = find_images();
	int status = images.count ? 0 : fail(EXIT_FAILURE, "there is no kernel in /boot");

	for (size_t i = 0; i < images.count; i++)
		if (!images.list[i].exists)
			status = fail(EXIT_FAILURE,
				      "a kernel lacks its %s; make that, or remove the kernel",
				      images.list[i].path);
	free_images(&images);
	return status;
}

static int check_updates(void)
{
	static const char path[] = INITRAMFS_TOOLS "/update-initramfs.conf";
	char *value = NULL;
	bool off;

	read_boot_setting(path, "update_initramfs=", &value);
	off = value && !strcmp(value, "no");
	free(value);
	if (off)
		return fail(EXIT_FAILURE, "%s has update_initramfs=no; change it to yes", path);
	if (access("/boot", W_OK))
		return fail_errno(errno, "/boot");
	if (access("/boot/firmware", W_OK) && errno != ENOENT)
		return fail_errno(errno, "/boot/firmware");
	return 0;
}

bool initramfs_tools_in_charge(void)
{
	return file_exists("/usr/sbin/mkinitramfs") && !file_exists("/usr/bin/dracut");
}

int initramfs_check(void)
{
	if (!initramfs_tools_in_charge())
		return fail(EXIT_FAILURE,
			    "this needs initramfs-tools, and cannot work with dracut");
	if (!file_exists("/usr/share/initramfs-tools" HOOK) && !file_exists(INITRAMFS_TOOLS HOOK))
		return fail(EXIT_FAILURE,
			    "the initramfs hook is missing: install the package, or run 'make %s'",
			    "install-root");
	if (!file_exists("/run/initramfs")) {
		notice("this machine has booted without an initramfs, which recovery needs");
		return fail(EXIT_FAILURE,
			    "on a Raspberry Pi, put auto_initramfs=1 in config.txt, and reboot");
	}
	return check_updates() ?: check_images();
}

static bool is_rebuilt(const struct image *old)
{
	struct stat now;

	return !stat(old->path, &now) &&
	       (now.st_ino != old->file.st_ino || now.st_mtime != old->file.st_mtime);
}

int initramfs_rebuild(const char *config)
{
	static const char *const command[] = { "update-initramfs", "-u", "-k", "all", NULL };
	char *path = format_string("%s:/usr/sbin:/sbin", getenv("PATH") ?: "/usr/bin:/bin");
	struct images images = find_images();
	int status = 0;

	setenv("PATH", path, true);
	setenv(CONFIG_VARIABLE, config ?: "", true);
	if (program_run(command, "initramfs-tools"))
		status = fail(EXIT_FAILURE, "update-initramfs has failed");

	/* It passes over a read-only /boot, for one, and calls that a success. */
	for (size_t i = 0; i < images.count && !status; i++)
		if (images.list[i].exists && !is_rebuilt(&images.list[i]))
			status = fail(EXIT_FAILURE, "%s was not rebuilt", images.list[i].path);

	/* The copies on the boot partition. */
	sync();
	free_images(&images);
	free(path);
	return status;
}
