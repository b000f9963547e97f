/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Forced into module/cache/io.c by speed.sh, to add up the time for which it
 * holds its lock, and to keep the longest hold. In that guest a tick of the TSC
 * is one instruction.
 */
#include <asm/msr.h>
#include <linux/module.h>
#include <linux/spinlock.h>

static unsigned long long locked_at, lock_ticks, longest_hold;
module_param(lock_ticks, ullong, 0644);
module_param(longest_hold, ullong, 0644);

static __always_inline void timed_lock(spinlock_t *lock)
{
	spin_lock_irq(lock);
	locked_at = rdtsc();
}

static __always_inline void timed_unlock(spinlock_t *lock)
{
	unsigned long long ticks = rdtsc() - locked_at;

	lock_ticks += ticks;
	longest_hold = max(longest_hold, ticks);
	spin_unlock_irq(lock);
}

#define spin_lock_irq timed_lock
#define spin_unlock_irq timed_unlock
