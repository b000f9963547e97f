/* SPDX-License-Identifier: GPL-2.0-only */
/* The kind of flash at the bottom of a block device, as far as sysfs tells. */
#ifndef CFLRU_DEVICE_HARDWARE_H
#define CFLRU_DEVICE_HARDWARE_H

#include <sys/types.h>

#include "lib/portable.h"

struct hardware {
	const char *kind; /* as in "an SD card" */
	bool page_mapped; /* known to map single pages, and not whole erase blocks */
	bool removable;
	bool stacked; /* reached through device-mapper or md */
};

/* Over several disks, it is page-mapped if all are, and removable if any is. */
struct hardware hardware_identify(dev_t number);

#endif
