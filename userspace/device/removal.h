/* SPDX-License-Identifier: GPL-2.0-only */
/* Removing a device without losing data. These return exit codes. */
#ifndef CFLRU_DEVICE_REMOVAL_H
#define CFLRU_DEVICE_REMOVAL_H

#include "target.h"

/* Writes a cache back first. With @force, gives up the blocks that cannot be written. */
int remove_target(const struct target *target, bool force);

/* For a cache whose device is lost. It stays if it is dirty, and otherwise until its last close. */
int remove_when_closed(const struct target *cache);

#endif
