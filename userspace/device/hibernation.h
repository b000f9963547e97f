/* SPDX-License-Identifier: GPL-2.0-only */
/* The resume device is read before any cache is started, so it cannot be cached. */
#ifndef CFLRU_DEVICE_HIBERNATION_H
#define CFLRU_DEVICE_HIBERNATION_H

#include <sys/types.h>

#include "lib/portable.h"

/* Whether the kernel or initramfs-tools is told to resume from this device, or from its cache. */
bool is_resume_device(dev_t number);

/* Whether initramfs-tools is installed, and left to pick the resume device from the active swap. */
bool initramfs_picks_resume_device(void);

#endif
