/* SPDX-License-Identifier: GPL-2.0-only */
/* All differences between kernel versions. */
#ifndef CFLRU_COMPAT_H
#define CFLRU_COMPAT_H

#include <linux/blkdev.h>
#include <linux/hrtimer.h>
#include <linux/version.h>

/* Block devices have had open modes of their own since 6.5. */
#ifndef BLK_OPEN_WRITE
#define BLK_OPEN_WRITE FMODE_WRITE
#endif

/* hrtimer_setup() took the place of hrtimer_init(). A macro gets along with a backport. */
#if LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL < 13
static inline void cflru_hrtimer_setup(struct hrtimer *timer,
				       enum hrtimer_restart (*function)(struct hrtimer *),
				       clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}

#define hrtimer_setup cflru_hrtimer_setup
#endif

#endif
