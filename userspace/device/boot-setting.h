/* SPDX-License-Identifier: GPL-2.0-only */
/* Settings on the kernel's command line, and in the shell files that steer the boot. */
#ifndef CFLRU_DEVICE_BOOT_SETTING_H
#define CFLRU_DEVICE_BOOT_SETTING_H

#define INITRAMFS_TOOLS "/etc/initramfs-tools"

/* Replaces *@value by the rest of the file's last word that begins with @prefix, less quotes. */
void read_boot_setting(const char *path, const char *prefix, char **value);

#endif
