// SPDX-License-Identifier: GPL-2.0-only
#include "medium.h"
#include "stats.h"

/* The figures at one instant. */
struct snapshot {
	struct cflru_config config;
	struct cflru_dir_counters dir;
	struct cflru_counters own;
	u32 resident;
	u32 dirty;
	u32 failed;
	u32 window;
	size_t metadata;
};

static void take_snapshot(struct cflru_cache *cache, struct snapshot *now)
{
	const struct cflru_dir *dir = &cache->dir;
	const struct cflru_policy *policy;

	spin_lock_irq(&cache->lock);
	policy = dir->policy;
	*now = (struct snapshot){
		.config = cache->config,
		.dir = dir->counters,
		.own = cache->counters,
		.resident = dir->resident,
		.dirty = cflru_nr_dirty(cache),
		.failed = cache->failed,
		.window = policy->type->window ? policy->type->window(policy) : 0,
		.metadata = sizeof(*cache) + cache->arena.bytes + dir->arena.bytes +
			    policy->arena.bytes,
	};
	spin_unlock_irq(&cache->lock);
}

static void show_stats(struct dm_target *ti, char *result, unsigned int maxlen)
{
	struct cflru_cache *cache = ti->private;
	const struct cflru_params *params;
	struct snapshot now;
	unsigned int sz = 0;

	take_snapshot(cache, &now);
	params = &now.config.params;

	DMEMIT("policy %s capacity %u", params->policy->name, params->capacity);
	DMEMIT(" resident %u dirty %u window %u", now.resident, now.dirty, now.window);
	DMEMIT(" read_hits %llu read_misses %llu", now.dir.read_hits, now.dir.read_misses);
	DMEMIT(" write_hits %llu write_misses %llu", now.dir.write_hits, now.dir.write_misses);
	DMEMIT(" clean_evictions %llu", now.dir.clean_evictions);
	DMEMIT(" dirty_evictions %llu", now.dir.dirty_evictions);
	DMEMIT(" writebacks %llu flushes %llu", now.own.writebacks, now.own.flushes);
	DMEMIT(" errors %llu mode %s", now.own.errors, cflru_mode_name(now.config.mode));
	DMEMIT(" bypasses %llu failed %u", now.dir.bypasses, now.failed);
	DMEMIT(" write_cost %u max_age %u", params->write_cost, now.config.max_age);
	DMEMIT(" cluster %u", cflru_params_cluster(params));
	DMEMIT(" sequential_cutoff %u", now.config.sequential_cutoff);
	DMEMIT(" reserve %u metadata_bytes %zu", cflru_reserve(cache), now.metadata);
	DMEMIT(" flush_writebacks %llu", now.own.flush_writebacks);
	DMEMIT(" device_state %s", cflru_device_state_name(cflru_medium_check(cache)));
	DMEMIT(" flush_on_close %s", cflru_switch_names[now.config.flush_on_close]);
}

static void show_latency(struct dm_target *ti, char *result, unsigned int maxlen)
{
	struct cflru_cache *cache = ti->private;

	cflru_latency_show(&cache->latency, result, maxlen);
}

const struct cflru_debugfs_file cflru_cache_files[] = {
	{ "stats", show_stats },
	{ "latency", show_latency },
	{},
};

static void show_table(struct cflru_cache *cache, char *result, unsigned int maxlen)
{
	char pairs[CFLRU_CONFIG_TEXT];
	struct snapshot now;
	unsigned int sz = 0;

	take_snapshot(cache, &now);
	cflru_config_format(&now.config, pairs);
	DMEMIT("%s %llu %u %s", cache->dev->name, (unsigned long long)cache->start,
	       now.config.params.capacity, pairs);
}

void cflru_status(struct dm_target *ti, status_type_t type, unsigned int flags, char *result,
		  unsigned int maxlen)
{
	struct cflru_cache *cache = ti->private;

	switch (type) {
	case STATUSTYPE_INFO:
		cflru_debugfs_refresh(&cache->debugfs);
		show_stats(ti, result, maxlen);
		break;
	case STATUSTYPE_TABLE:
		show_table(cache, result, maxlen);
		break;
	case STATUSTYPE_IMA:
		*result = '\0';
		break;
	}
}

void cflru_reset_stats(struct cflru_cache *cache)
{
	spin_lock_irq(&cache->lock);
	cache->dir.counters = (struct cflru_dir_counters){};
	cache->counters = (struct cflru_counters){};
	spin_unlock_irq(&cache->lock);
	cflru_latency_reset(&cache->latency);
}
