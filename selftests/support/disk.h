/* SPDX-License-Identifier: GPL-2.0-only */
/* Requests to a block device, each one kind of bio and no other. */
#ifndef SUPPORT_DISK_H
#define SUPPORT_DISK_H

#include "stamp.h"

enum disk_op {
	DISK_READ,
	DISK_WRITE,
	DISK_FUA,
	DISK_ZERO,
	DISK_DISCARD,
	DISK_FLUSH,
	DISK_OPS
};

extern const char *const disk_op_names[DISK_OPS];

int disk_open(const char *path);
u64 disk_sectors(int fd);

/* Returns 0 or an errno value. Any number of threads may share @fd. */
int disk_request(int fd, enum disk_op op, u64 sector, u32 count, void *data);

#endif
