// SPDX-License-Identifier: GPL-2.0-only
#include <linux/sched/mm.h>

#include "age.h"
#include "commit.h"
#include "control.h"
#include "drain.h"
#include "range.h"
#include "stats.h"

void cflru_warn_of_mode(const struct cflru_cache *cache)
{
	const struct cflru_config *config = &cache->config;

	if (config->mode == CFLRU_UNSAFE)
		DMWARN("%s: mode unsafe ignores flushes: a crash or power cut can corrupt its data",
		       cflru_name(cache));
	else if (config->mode == CFLRU_DELAYED && config->max_age)
		DMWARN("%s: mode delayed: a crash can lose the last %u s of writes, synced or not",
		       cflru_name(cache), config->max_age);
	else if (config->mode == CFLRU_DELAYED)
		DMWARN("%s: mode delayed, max_age 0: a crash can lose synced writes of any age",
		       cflru_name(cache));
}

int cflru_check_mode(const struct cflru_config *config, struct cflru_error *error)
{
	if (config->mode == CFLRU_DELAYED && !config->journal)
		return cflru_refuse(error, "The mode 'delayed' needs a journal");
	return 0;
}

int cflru_empty(struct cflru_cache *cache)
{
	struct cflru_range all;
	int r;

	if (cache->suspended && cache->dir.slots.dirty.count)
		return -EIO;

	cflru_pause(cache, &all);
	r = cflru_range_clear(cache, &all, 0, 0);
	cflru_unpause(cache, &all);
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

	/* A write-back that fails calls the policy, so none may be in flight. */
	cflru_pause(cache, &all);
	cflru_quiesce(cache);
	cflru_dir_migrate(&cache->dir, policy);
	spin_lock_irq(&cache->lock);
	swap(cache->dir.policy, policy);
	spin_unlock_irq(&cache->lock);
	cflru_unquiesce(cache);
	cflru_unpause(cache, &all);

	cflru_policy_destroy(policy);
	return 0;
}

static void apply_config(struct cflru_cache *cache, const struct cflru_config *config)
{
	spin_lock_irq(&cache->lock);
	cache->config = *config;
	cache->dir.sequential_cutoff = config->sequential_cutoff;
	cflru_arm_age(cache);
	if (cache->journal)
		cflru_arm_commit(cache);
	spin_unlock_irq(&cache->lock);
	cflru_latency_switch(&cache->latency, config->latency);
}

/* Makes good the flushes that the last mode put off, and leaves writethrough nothing dirty. */
static int enter_mode(struct cflru_cache *cache, struct cflru_error *error)
{
	if (cflru_journal_needs_update(cache))
		return cflru_update_journal(cache, error);

	cflru_refuse(error, "Not all could be written back");
	if (!cache->suspended && cache->journalling)
		return cache->config.mode == CFLRU_DELAYED ? 0 : cflru_commit(cache);
	return cache->config.mode == CFLRU_UNSAFE ? 0 : cflru_drain(cache, false);
}

static int read_setting(struct cflru_config *config, const char *key, const char *value,
			struct cflru_error *error)
{
	if (strcmp(key, "journal")) {
		int r = cflru_config_set(config, key, value, error);

		return r ?: cflru_check_mode(config, error);
	}
	if (strcmp(value, "off"))
		return cflru_refuse(error,
				    "Invalid journal '%.40s': a message can only turn it off",
				    value);

	config->journal = 0;
	if (config->mode == CFLRU_DELAYED)
		config->mode = CFLRU_WRITEBACK;
	return 0;
}

/* A failure leaves every setting as it was. */
static int change_setting(struct cflru_cache *cache, const char *key, const char *value,
			  struct cflru_error *error)
{
	struct cflru_config old = cache->config, config = old;
	struct cflru_error cause;

	if (read_setting(&config, key, value, error))
		return -EINVAL;

	if (memcmp(&config.params, &old.params, sizeof(config.params)) &&
	    replace_policy(cache, &config.params)) {
		cflru_refuse(error, "Not enough memory to change %s", key);
		return -ENOMEM;
	}

	apply_config(cache, &config);
	if ((config.mode != old.mode || config.journal != old.journal) &&
	    enter_mode(cache, &cause)) {
		apply_config(cache, &old);
		cflru_refuse(error, "The %s stays %s: %c%.160s", key,
			     config.journal != old.journal ? "on" : cflru_mode_name(old.mode),
			     tolower(*cause.text), cause.text + 1);
		return -EIO;
	}
	if (config.mode != old.mode ||
	    (config.mode == CFLRU_DELAYED && config.max_age != old.max_age))
		cflru_warn_of_mode(cache);
	return 0;
}

static int run_command(struct cflru_cache *cache, const char *word, struct cflru_error *error)
{
	int r;

	if (!strcmp(word, "flush") || !strcmp(word, "commit"))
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

/* Does not wait behind a sweep. Returns -EAGAIN if only a drain can make the writes durable. */
static int try_commit(struct cflru_cache *cache)
{
	int r = -EAGAIN;

	if (!cache->journal)
		return r;
	mutex_lock(&cache->journal->commit_lock);
	if (cache->journalling && !cache->suspended)
		r = cflru_commit_locked(cache);
	mutex_unlock(&cache->journal->commit_lock);
	if (r == -EIO)
		DMERR("%s: commit: the journal could not be written", cflru_name(cache));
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

	if (argc == 1 && !strcmp(argv[0], "commit")) {
		r = try_commit(cache);
		if (r != -EAGAIN)
			return r;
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
