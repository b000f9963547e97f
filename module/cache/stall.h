/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling the console what a shutdown, sleep or suspend is waiting for. */
#ifndef CFLRU_STALL_H
#define CFLRU_STALL_H

#include "cache.h"

/* Lives on the stack of whoever waits. */
struct cflru_stall {
	struct delayed_work work;
	struct cflru_cache *cache;
	const char *event;
	u32 dirty; /* at the last look */
};

void cflru_stall_begin(struct cflru_stall *stall, struct cflru_cache *cache, const char *event);
void cflru_stall_end(struct cflru_stall *stall);

#endif
