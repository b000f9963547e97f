/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the cache does when the device fails: it counts and announces the error,
 * keeps the blocks dirty, and times the retries. All but the work need cache->lock.
 */
#ifndef CFLRU_FAILURE_H
#define CFLRU_FAILURE_H

#include "cache.h"

/* Adds to the errors, and raises a device-mapper event. */
void cflru_count_errors(struct cflru_cache *cache, u32 count);
void cflru_event_work(struct work_struct *work);

/* The write-back of @count blocks has failed. Comes before they are marked. */
void cflru_report_failure(struct cflru_cache *cache, u32 count, blk_status_t status);

/* Keeps @slot dirty, until a retry succeeds and clears the mark. */
void cflru_mark_failed(struct cflru_cache *cache, u32 slot);
void cflru_clear_failed(struct cflru_cache *cache, u32 slot);

/* The wait before the next try, in jiffies, after one of @delay or none. */
unsigned long cflru_back_off(unsigned long delay);

/* Has cache->retry_work run after such a wait. */
void cflru_arm_retry(struct cflru_cache *cache);

#endif
