/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Root may be sealed only while every kernel that could boot next has an initramfs that recovers
 * it. Functions return exit codes.
 */
#ifndef CFLRU_ROOT_INITRAMFS_H
#define CFLRU_ROOT_INITRAMFS_H

#include "lib/portable.h"

/* Whether it is that which builds the initramfs. No other builder runs our hook. */
bool initramfs_tools_in_charge(void);

/* Fails, and says why, unless the machine boots through initramfs-tools, with our hook. */
int initramfs_check(void);

/*
 * Rebuilds that of each kernel, and makes sure that none was left out. They get the settings in
 * the file @config or, for NULL, those of ROOT_CONFIG if it exists.
 */
int initramfs_rebuild(const char *config);

#endif
