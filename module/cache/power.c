// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reboot, power-off and system sleep. The kernel tells us while the devices
 * below still work, but also while others can still write. So the cache turns
 * to writing through first, and is drained then. One with a journal begins to
 * write through only once that is at rest.
 */
#include <linux/reboot.h>
#include <linux/suspend.h>

#include "control.h"
#include "drain.h"
#include "power.h"
#include "stall.h"

static void set_power_going(struct cflru_cache *cache, bool going)
{
	spin_lock_irq(&cache->lock);
	cache->power_going = going;
	spin_unlock_irq(&cache->lock);
}

static void drain_for(struct cflru_cache *cache, const char *event)
{
	struct cflru_stall stall;

	cflru_stall_begin(&stall, cache, event);
	set_power_going(cache, true);
	mutex_lock(&cache->slow_lock);
	if (cflru_rest(cache))
		DMERR("%s: could not drain before %s: %u blocks are dirty", cflru_name(cache),
		      event, READ_ONCE(cache->dir.slots.dirty.count));
	mutex_unlock(&cache->slow_lock);
	cflru_stall_end(&stall);
}

static int reboot_event(struct notifier_block *notifier, unsigned long event, void *unused)
{
	drain_for(container_of(notifier, struct cflru_cache, reboot_notifier), "shutdown");
	return NOTIFY_DONE;
}

static void wake(struct cflru_cache *cache, bool hibernated)
{
	mutex_lock(&cache->slow_lock);

	/* The image holds the cache as it was before the image itself was written. */
	if (hibernated)
		cflru_empty(cache);
	set_power_going(cache, false);
	cflru_revive_journal(cache);
	mutex_unlock(&cache->slow_lock);
}

/* A failed drain does not forbid sleep: the blocks stay in memory, and are retried on waking. */
static int pm_event(struct notifier_block *notifier, unsigned long event, void *unused)
{
	struct cflru_cache *cache = container_of(notifier, struct cflru_cache, pm_notifier);

	switch (event) {
	case PM_SUSPEND_PREPARE:
		drain_for(cache, "sleep");
		break;
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		drain_for(cache, "sleep");
		if (!READ_ONCE(cache->journalling))
			break;

		/* The image would know the journal as it is now, and the next boot recovers it. */
		DMERR("%s: no hibernation while the journal cannot be put to rest",
		      cflru_name(cache));
		wake(cache, false);
		return notifier_from_errno(-EIO);
	case PM_POST_HIBERNATION:
	case PM_POST_SUSPEND:
	case PM_POST_RESTORE:
		wake(cache, event == PM_POST_HIBERNATION);
		break;
	}
	return NOTIFY_DONE;
}

void cflru_power_register(struct cflru_cache *cache)
{
	/* As early as can be: drivers below may stop their devices from the same chains. */
	cache->reboot_notifier.notifier_call = reboot_event;
	cache->reboot_notifier.priority = INT_MAX;
	register_reboot_notifier(&cache->reboot_notifier);

	cache->pm_notifier.notifier_call = pm_event;
	cache->pm_notifier.priority = INT_MAX;
	register_pm_notifier(&cache->pm_notifier);
}

void cflru_power_unregister(struct cflru_cache *cache)
{
	unregister_pm_notifier(&cache->pm_notifier);
	unregister_reboot_notifier(&cache->reboot_notifier);
}
