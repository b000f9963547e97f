// SPDX-License-Identifier: GPL-2.0-only
#include "codec.h"
#include "journal.h"
#include "medium.h"
#include "stats.h"

struct journal_snapshot {
	const char *state;
	struct cflru_journal_counters counters;
	u32 blocks;
	u32 uncommitted;
	u32 age;
};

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
	struct journal_snapshot journal;
};

static const char *journal_state(const struct cflru_cache *cache)
{
	if (!cache->journalling)
		return cache->config.journal ? "resting" : "none";
	if (cache->journal->retry_at)
		return "failing";
	return READ_ONCE(cache->journal->core.sealer.step) == CFLRU_UNSEALED ? "unsealed" :
									       "sealed";
}

static void add_journal(const struct cflru_cache *cache, struct snapshot *now)
{
	const struct cflru_cache_journal *journal = cache->journal;
	const struct cflru_ledger *ledger;

	now->journal.state = journal_state(cache);
	if (!journal)
		return;

	ledger = cflru_ledger(cache);
	now->metadata += sizeof(*journal) + CFLRU_RECORD_SIZE + journal->core.arena.bytes +
			 cflru_compressor_bytes(journal->header.window_log);
	now->journal.counters = journal->core.counters;
	now->journal.blocks = cache->config.journal ? journal->header.blocks : 0;
	now->journal.uncommitted = ledger->pending.count + ledger->frozen.count +
				   hweight32(journal->core.head_written);
	now->journal.age = cflru_uncommitted_age(cache);
}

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
	add_journal(cache, now);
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
	DMEMIT(" bytes_in %llu", (u64)atomic64_read(&cache->bytes_in));
	DMEMIT(" bytes_out %llu", now.own.writebacks << CFLRU_BLOCK_SHIFT);
	DMEMIT(" journal %s journal_blocks %u", now.journal.state, now.journal.blocks);
	DMEMIT(" journal_writes %llu", now.own.journal_writes);
	DMEMIT(" commits %llu", now.journal.counters.commits);
	DMEMIT(" raw_bytes %llu", now.journal.counters.raw_bytes);
	DMEMIT(" compressed_bytes %llu", now.journal.counters.compressed_bytes);
	DMEMIT(" carried %llu", now.journal.counters.carried);
	DMEMIT(" revokes %llu", now.journal.counters.revokes);
	DMEMIT(" uncommitted %u uncommitted_age %u", now.journal.uncommitted, now.journal.age);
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
	if (cache->journal)
		cache->journal->core.counters = (struct cflru_journal_counters){};
	spin_unlock_irq(&cache->lock);
	atomic64_set(&cache->bytes_in, 0);
	cflru_latency_reset(&cache->latency);
}
