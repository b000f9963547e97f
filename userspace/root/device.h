/* SPDX-License-Identifier: GPL-2.0-only */
/* The devices below the root file system of the running machine. */
#ifndef CFLRU_ROOT_DEVICE_H
#define CFLRU_ROOT_DEVICE_H

#include <sys/types.h>

#include "device/target.h"
#include "journal/tenant.h"

struct root_device {
	dev_t mounted; /* 0 if root is on no block device */
	dev_t card; /* the same, unless root is on its cache */
	bool cached;
};

struct root_device root_device_find(void);

/* Reads what the device @number holds, even while it is in use. Returns an exit code. */
int root_examine(dev_t number, struct tenant *tenant);

/* Sends everything home first, and notes @reason for "root status". Returns an exit code. */
int root_turn_journal_off(const struct target *cache, const char *reason);

#endif
