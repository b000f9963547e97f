// SPDX-License-Identifier: GPL-2.0-only
#include <linux/sched/mm.h>

#include "age.h"
#include "control.h"
#include "range.h"
#include "stats.h"
#include "sweep.h"

void cflru_warn_if_unsafe(const struct cflru_cache *cache)
{
	if (cache->config.mode == CFLRU_UNSAFE)
		DMWARN("%s: mode unsafe ignores flushes: a crash or power cut can corrupt its data",
		       cflru_name(cache));
}

/* Parks all reads and writes, and waits out the write-backs, whose failure calls the policy. */
static void pause_io(struct cflru_cache *cache, struct cflru_range *all)
{
	lockdep_assert_held(&cache->slow_lock);
	*all = (struct cflru_range){ .last = U64_MAX };

	spin_lock_irq(&cache->lock);
	cflru_range_lock(cache, all);
	wait_event_lock_irq(cache->slow_wait, !cflru_nr_writing(cache), cache->lock);
	spin_unlock_irq(&cache->lock);
}

static void resume_io(struct cflru_cache *cache, struct cflru_range *all)
{
	spin_lock_irq(&cache->lock);
	cflru_range_unlock(cache, all);
	spin_unlock_irq(&cache->lock);
}

int cflru_empty(struct cflru_cache *cache)
{
	struct cflru_range all;
	int r;

	if (cache->suspended && cache->dir.slots.dirty.count)
		return -EIO;

	pause_io(cache, &all);
	r = cflru_range_clear(cache, &all, 0, 0);
	resume_io(cache, &all);
	return r;
}

/* The blocks stay, dirty or not. What the old policy had learned does not. */
static int replace_policy(struct cflru_cache *cache, const struct cflru_params *params)
{
	struct cflru_policy *policy;
	struct cflru_range all;
	unsigned int noio;

	/* Reclaim could flush this device, which needs the lock that we hold. */
	noio = memalloc_noio_save();
	policy = cflru_policy_create(&cache->dir.slots, params);
	memalloc_noio_restore(noio);
	if (!policy)
		return -ENOMEM;

	pause_io(cache, &all);
	cflru_dir_migrate(&cache->dir, policy);
	spin_lock_irq(&cache->lock);
	swap(cache->dir.policy, policy);
	spin_unlock_irq(&cache->lock);
	resume_io(cache, &all);

	cflru_policy_destroy(policy);
	return 0;
}

static void apply_config(struct cflru_cache *cache, const struct cflru_config *config)
{
	spin_lock_irq(&cache->lock);
	cache->config = *config;
	cache->dir.sequential_cutoff = config->sequential_cutoff;
	cflru_arm_age(cache);
	spin_unlock_irq(&cache->lock);
	cflru_latency_switch(&cache->latency, config->latency);
}

/* A failure leaves every setting as it was. */
static int change_setting(struct cflru_cache *cache, const char *key, const char *value,
			  struct cflru_error *error)
{
	struct cflru_config old = cache->config, config = old;

	if (cflru_config_set(&config, key, value, error))
		return -EINVAL;

	if (memcmp(&config.params, &old.params, sizeof(config.params)) &&
	    replace_policy(cache, &config.params)) {
		cflru_refuse(error, "Not enough memory to change %s", key);
		return -ENOMEM;
	}

	apply_config(cache, &config);
	if (config.mode == old.mode)
		return 0;

	/* Makes good the flushes that unsafe ignored, and leaves writethrough nothing dirty. */
	if (config.mode != CFLRU_UNSAFE && cflru_drain(cache, false)) {
		apply_config(cache, &old);
		cflru_refuse(error, "The mode stays %s: not all could be written back",
			     cflru_mode_name(old.mode));
		return -EIO;
	}
	cflru_warn_if_unsafe(cache);
	return 0;
}

static int run_command(struct cflru_cache *cache, const char *word, struct cflru_error *error)
{
	int r;

	if (!strcmp(word, "flush"))
		r = cflru_drain(cache, true);
	else if (!strcmp(word, "drop"))
		r = cflru_drain(cache, true) ?: cflru_empty(cache);
	else
		return cflru_refuse(error, "Unknown message '%.40s', or a key with no value", word);
	if (r)
		cflru_refuse(error, "%s: %s", word,
			     r == -EINTR ? "interrupted" : "not all could be written back");
	return r;
}

int cflru_message(struct dm_target *ti, unsigned int argc, char **argv, char *result,
		  unsigned int maxlen)
{
	struct cflru_cache *cache = ti->private;
	struct cflru_error error;
	int r;

	if (argc == 1 && !strcmp(argv[0], "reset_stats")) {
		cflru_reset_stats(cache);
		return 0;
	}

	if (mutex_lock_interruptible(&cache->slow_lock))
		return -EINTR;
	if (argc == 1)
		r = run_command(cache, argv[0], &error);
	else if (argc == 2)
		r = change_setting(cache, argv[0], argv[1], &error);
	else
		r = cflru_refuse(&error, "Unexpected word '%.40s' after '%.40s %.40s'", argv[2],
				 argv[0], argv[1]);
	mutex_unlock(&cache->slow_lock);

	if (r)
		DMERR("%s: %s", cflru_name(cache), error.text);
	return r;
}
