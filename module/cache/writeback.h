/* SPDX-License-Identifier: GPL-2.0-only */
/* A write-back, from the directory's order to its completion. */
#ifndef CFLRU_WRITEBACK_H
#define CFLRU_WRITEBACK_H

#include "transfer.h"

/* The directory's callback. */
void cflru_order_write(struct cflru_dir *dir, u32 slot);

/* The queue may wait a moment, so that neighbours meet and the worker wakes less often. */
void cflru_queue_write(struct cflru_cache *cache, u32 slot);
void cflru_hurry_writes(struct cflru_cache *cache);
void cflru_write_work(struct work_struct *work);

/* For a write that was ordered earlier. Whoever waits for it has hurried the queue too soon. */
void cflru_queue_late_write(struct cflru_cache *cache, u32 slot);

/* The done() of a run that writes. Once it drops the lock, the cache may be gone. */
void cflru_writes_done(struct cflru_cache *cache, struct cflru_run *run, blk_status_t status);

#endif
