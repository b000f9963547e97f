/* SPDX-License-Identifier: GPL-2.0-only */
/* Writing back the blocks that have been dirty for max_age, and all after the last close. */
#ifndef CFLRU_AGE_H
#define CFLRU_AGE_H

#include "cache.h"

/* Sets the timer for the oldest dirty block. A clean cache has none running. */
void cflru_arm_age(struct cflru_cache *cache);
void cflru_age_work(struct work_struct *work);

#endif
