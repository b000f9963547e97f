/* SPDX-License-Identifier: GPL-2.0-only */
/* All differences between kernels. Kbuild finds out which features this one has. */
#ifndef CFLRU_COMPAT_H
#define CFLRU_COMPAT_H

#include <linux/blkdev.h>
#include <linux/hrtimer.h>
#include <linux/workqueue.h>

/* Block devices have had open modes of their own since 6.5. */
#ifndef BLK_OPEN_WRITE
#define BLK_OPEN_WRITE FMODE_WRITE
#endif

/* Work queues used to be per CPU unless told otherwise. Now they have to say. */
#ifndef CFLRU_HAVE_WQ_PERCPU
#define WQ_PERCPU 0
#endif

/* hrtimer_setup() took the place of hrtimer_init(). */
#ifndef CFLRU_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

/* For a device that zeroes by unmapping. Where there is a limit for that, the two must agree. */
static inline void cflru_limit_write_zeroes(struct queue_limits *limits, unsigned int sectors)
{
	limits->max_write_zeroes_sectors = sectors;
#ifdef CFLRU_HAVE_WZEROES_UNMAP
	limits->max_hw_wzeroes_unmap_sectors = sectors;
#endif
}

#endif
