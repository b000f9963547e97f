/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: What a disk may return
 *
 * Every request has a start and an end on one logical clock, and every sector
 * a list of the versions that it may hold. A read may return any version that
 * was not yet dead when the read began. A version dies
 *
 *  - when a write succeeds that began after the version's own write had ended;
 *  - when it raced with another write, both succeeded, and a read has since
 *    seen the other: the disk may pick the winner, but only once.
 *
 * A failed write kills nothing and no read settles it, so it may come and go
 * until the sector is written again. A discard is a write of zeroes, but while
 * it is in flight, and if it fails, the sector may hold any of its old
 * contents. Nothing makes a torn sector or another sector's data legal.
 *
 * The disk starts as zeroes. A check that fails prints the sector's versions
 * and ends the program.
 */
#ifndef SUPPORT_HISTORY_H
#define SUPPORT_HISTORY_H

#include "disk.h"

#define HISTORY_MAX_ACTORS 65

struct request {
	enum disk_op op;
	u64 sector;
	u32 count;
	u64 start; /* set by history_begin() */
};

void history_init(u64 sectors);

/* @actor, a thread's own number, starts @request. Its history is kept until the actor's next. */
void history_begin(unsigned int actor, struct request *request);

/* The tag that @request leaves in its sectors. */
u64 history_tag(const struct request *request);

/* A request that changes sectors has completed. */
void history_end_write(const struct request *request, bool failed);

/*
 * For a read, @data is what it returned. For a flush, or a write that claims to
 * be durable, it is what the backing device held at some time afterwards.
 */
void history_check(const struct request *request, const void *data);

#endif
