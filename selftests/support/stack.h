/* SPDX-License-Identifier: GPL-2.0-only */
/* The devices that the model checker works on: a cache, over a lower device, over a disk. */
#ifndef SUPPORT_STACK_H
#define SUPPORT_STACK_H

#include <stdatomic.h>

#include "history.h"
#include "util.h"

/* Where the cache begins on the disk. Its blocks straddle the disk's. */
#define STACK_OFFSET 3

enum mode {
	MODE_WRITEBACK,
	MODE_WRITETHROUGH,
	MODE_UNSAFE,
	MODE_DELAYED,
	MODES
};

struct stack {
	const char *cache; /* device-mapper names */
	const char *lower;
	const char *disk; /* a path */
	char **policies;
	u32 nr_policies;
	int cache_fd;
	int disk_fd;
	u32 sectors; /* of the cache */
	bool journal; /* whether the disk ends with one */

	/* Each count is odd while its subject lasts, and tells whether it came in between. */
	atomic_uint mode_change;
	atomic_uint outage;
	atomic_uint mode; /* an enum mode */
};

/* Reads from the disk what @request has made durable, into @buffer, and checks it. */
static inline void stack_check_disk(const struct stack *stack, const struct request *request,
				    void *buffer)
{
	errno = disk_request(stack->disk_fd, DISK_READ, STACK_OFFSET + request->sector,
			     request->count, buffer);
	if (errno)
		err(EXIT_BROKEN, "%s", stack->disk);
	history_check(request, buffer);
}

#endif
