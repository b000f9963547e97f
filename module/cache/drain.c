// SPDX-License-Identifier: GPL-2.0-only
#include <linux/random.h>

#include "commit.h"
#include "drain.h"
#include "failure.h"
#include "medium.h"
#include "range.h"
#include "sweep.h"

#define REVIVAL_WAIT (10 * HZ)

/* With I/O paused. The commit is made even if a block stays behind, to keep that one safe. */
static int unseal(struct cflru_cache *cache, bool rest)
{
	struct cflru_sweep sweep = {};
	int r = cflru_sweep(cache, &sweep);

	cflru_quiesce(cache);
	r = cflru_commit_locked(cache) ?: r;
	if (r)
		goto out;

	r = cflru_journal_unseal(&cache->journal->core) ? -EIO : 0;
	if (r)
		DMERR_LIMIT("%s: %pg could not be unsealed", cflru_name(cache), cache->dev->bdev);
	spin_lock_irq(&cache->lock);
	if (r) {
		cflru_count_errors(cache, 1);
	} else {
		cache->unflushed = false;
		cache->journalling = !rest;
	}
	spin_unlock_irq(&cache->lock);
out:
	cflru_unquiesce(cache);
	return r;
}

/*
 * The flushes that are owed come first, since the power may not last. Most blocks
 * then go home while I/O goes on, and only the rest while it is paused.
 */
static int send_all_home(struct cflru_cache *cache, bool interruptible, bool rest)
{
	struct cflru_sweep sweep = { .interruptible = interruptible };
	struct cflru_range all;
	int r;

	cflru_commit_owed(cache, U64_MAX);
	if (cflru_sweep(cache, &sweep) == -EINTR)
		return -EINTR;

	cflru_pause(cache, &all);
	r = unseal(cache, rest);
	cflru_unpause(cache, &all);
	return r;
}

static int drain(struct cflru_cache *cache, bool interruptible, bool rest)
{
	lockdep_assert_held(&cache->slow_lock);

	/* A suspended target sends no I/O. It was drained then, as far as it could be. */
	if (cache->suspended)
		return cflru_is_settled(cache) ? 0 : -EIO;
	if (cache->journalling)
		return send_all_home(cache, interruptible, rest);
	return cflru_sweep_all(cache, interruptible);
}

int cflru_drain(struct cflru_cache *cache, bool interruptible)
{
	return drain(cache, interruptible, !cflru_wants_journal(cache));
}

int cflru_rest(struct cflru_cache *cache)
{
	return drain(cache, false, true);
}

/* With I/O paused. The journal knows only of writes that it has seen, so none may be left. */
static int start_paused(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_range head = { .last = CFLRU_HEAD_BLOCKS - 1 };
	int r;

	if (cflru_sweep_all(cache, false) || cache->dir.slots.dirty.count ||
	    cflru_range_clear(cache, &head, 0, 0))
		return -EIO;

	cflru_quiesce(cache);
	r = cflru_journal_start(&cache->journal->core, get_random_u64(), error);
	spin_lock_irq(&cache->lock);
	cache->journalling = !r;
	spin_unlock_irq(&cache->lock);
	cflru_unquiesce(cache);

	if (r == -EUCLEAN)
		cflru_medium_conflict(cache);
	return r;
}

static int start(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_range all;
	int r;

	/* It is the flushes without the journal that report lost blocks. */
	if (cache->lost || cache->just_lost || cflru_sweep_all(cache, false))
		return -EIO;

	cflru_pause(cache, &all);
	r = start_paused(cache, error);
	cflru_unpause(cache, &all);
	return r;
}

int cflru_update_journal(struct cflru_cache *cache, struct cflru_error *error)
{
	lockdep_assert_held(&cache->slow_lock);
	if (!cflru_journal_needs_update(cache))
		return 0;

	cflru_refuse(error, "Not all could be written back");
	return cache->journalling ? cflru_rest(cache) : start(cache, error);
}

/* Nobody can be refused here, so it logs a failure, and tries again if that may help. */
static void revive_journal(struct cflru_cache *cache)
{
	struct cflru_error error;
	int r = cflru_update_journal(cache, &error);

	if (r == -EINVAL || r == -EUCLEAN) {
		DMERR("%s: the journal is not used: %s", cflru_name(cache), error.text);
	} else if (r) {
		spin_lock_irq(&cache->lock);
		cflru_arm_retry(cache);
		spin_unlock_irq(&cache->lock);
	}
}

/* Failed blocks are somewhere in the dirty list, so this takes all. A failure arms it again. */
void cflru_retry_work(struct work_struct *work)
{
	struct cflru_cache *cache = container_of(work, struct cflru_cache, retry_work.work);
	struct cflru_sweep sweep = {};

	mutex_lock(&cache->slow_lock);
	if (!cache->suspended && READ_ONCE(cache->failed))
		cflru_sweep(cache, &sweep);
	if (!READ_ONCE(cache->failed))
		revive_journal(cache);
	WRITE_ONCE(cache->reviving, false);
	mutex_unlock(&cache->slow_lock);
	wake_up(&cache->slow_wait);
}

void cflru_revive_journal(struct cflru_cache *cache)
{
	lockdep_assert_held(&cache->slow_lock);
	if (!cflru_journal_needs_update(cache))
		return;
	WRITE_ONCE(cache->reviving, true);
	mod_delayed_work(cache->slow_wq, &cache->retry_work, 0);
}

void cflru_await_revival(struct cflru_cache *cache)
{
	wait_event_timeout(cache->slow_wait, !READ_ONCE(cache->reviving), REVIVAL_WAIT);
}
