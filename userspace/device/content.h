/* SPDX-License-Identifier: GPL-2.0-only */
/* What a block device holds, as libblkid finds it. */
#ifndef CFLRU_DEVICE_CONTENT_H
#define CFLRU_DEVICE_CONTENT_H

#include <sys/types.h>

#include "lib/portable.h"

/* A zeroed one stands for a device that is blank, or that cannot be read. */
struct content {
	char type[32]; /* libblkid's TYPE, such as "ext4" or "LVM2_member" */
	bool partitioned;
	bool member; /* of an array, or of a file system that has several devices */
};

/* Says so if the device cannot be read. */
struct content content_probe(const char *path, dev_t number);

/* Whether it is a file system that does not flush its device on sync(2). */
bool content_syncs_without_flush(const struct content *content);

#endif
