// SPDX-License-Identifier: GPL-2.0-only
/* The cflru target's life: its table line, construction, suspend, resume and removal. */
#include <linux/module.h>
#include <linux/sizes.h>

#include "../dm/compat.h"
#include "../dm/memory.h"
#include "../dm/table.h"
#include "age.h"
#include "attach.h"
#include "buffer.h"
#include "bypass.h"
#include "commit.h"
#include "control.h"
#include "defaults.h"
#include "drain.h"
#include "failure.h"
#include "flush.h"
#include "io.h"
#include "map.h"
#include "medium.h"
#include "power.h"
#include "registry.h"
#include "stall.h"
#include "stats.h"
#include "target.h"
#include "writeback.h"

/* The reserve holds victims while they are written back. It is an eighth of the cache, within: */
#define MIN_RESERVE 64
#define MAX_RESERVE 1024

/* More than a slot takes with any policy's defaults: lets a hopeless size fail at once. */
#define METADATA_BOUND 256

/* Erase blocks are multiples of the first. The second is the largest that SD cards report. */
#define MIN_ERASE_BYTES SZ_64K
#define MAX_ERASE_BYTES SZ_64M

static const struct cflru_key offset_word = {
	.name = "offset",
	.high = S64_MAX,
	.unit = CFLRU_UNIT_SECTORS,
};

static const struct cflru_key size_word = {
	.name = "cache size",
	.low = 1,
	.high = CFLRU_MAX_CAPACITY,
	.unit = CFLRU_UNIT_BLOCKS,
};

static int set_key(void *config, const char *key, const char *value, struct cflru_error *error)
{
	return cflru_config_set(config, key, value, error);
}

static int parse_table(struct cflru_cache *cache, unsigned int argc, char **argv,
		       struct cflru_error *error)
{
	struct dm_arg_set pairs = { .argc = argc - 3, .argv = argv + 3 };
	u64 capacity;

	if (argc < 3)
		return cflru_refuse(error, "Too few words: expected DEVICE OFFSET CACHE_BLOCKS");

	cflru_default_config(&cache->config);
	if (cflru_key_parse(&offset_word, argv[1], &cache->start, error) ||
	    cflru_key_parse(&size_word, argv[2], &capacity, error))
		return -EINVAL;
	cache->config.params.capacity = capacity;
	return cflru_table_parse_pairs(&pairs, set_key, &cache->config, error) ?:
		       cflru_check_mode(&cache->config, error);
}

static int check_device(struct cflru_cache *cache, const char *path, struct cflru_error *error)
{
	struct block_device *bdev = cache->dev->bdev;
	unsigned int sector_bytes = bdev_logical_block_size(bdev);
	sector_t size = bdev_nr_sectors(bdev), len = cache->ti->len;

	if (bdev_is_zoned(bdev))
		return cflru_refuse(error, "Device '%.80s' is zoned, and the cache reorders writes",
				    path);
	if (sector_bytes > CFLRU_BLOCK_SIZE)
		return cflru_refuse(error,
				    "Device '%.80s' has %u-byte sectors, larger than a block", path,
				    sector_bytes);
	if (cache->start > size || len > size - cache->start)
		return cflru_refuse(error,
				    "Device '%.80s' ends at %llu, before offset %llu + length %llu",
				    path, size, cache->start, len);
	if (!IS_ALIGNED(cache->start | len, to_sector(sector_bytes)))
		return cflru_refuse(error, "Offset %llu and length %llu must be multiples of %u",
				    cache->start, len, sector_bytes / SECTOR_SIZE);
	return 0;
}

/* Anything else describes pages, or is the largest request of a USB bridge. */
static u32 plausible_erase_size(unsigned int bytes)
{
	if (!IS_ALIGNED(bytes, MIN_ERASE_BYTES) || bytes > MAX_ERASE_BYTES)
		return 0;
	return bytes >> CFLRU_BLOCK_SHIFT;
}

/* SD and eMMC report their erase size as the discard granularity, others as the optimal I/O. */
static void read_geometry(struct cflru_cache *cache)
{
	struct block_device *bdev = cache->dev->bdev;
	struct cflru_params *params = &cache->config.params;

	params->erase_size = max(plausible_erase_size(bdev_io_opt(bdev)),
				 plausible_erase_size(bdev_discard_granularity(bdev)));
	params->origin = (get_start_sect(bdev) + cache->start) >> CFLRU_SECTOR_BITS;
}

static int open_device(struct cflru_cache *cache, const char *path, struct cflru_error *error)
{
	struct dm_target *ti = cache->ti;
	int r = dm_get_device(ti, path, dm_table_get_mode(ti->table), &cache->dev);

	if (r == -EBUSY)
		cflru_refuse(error, "Device '%.80s' is mounted or otherwise in use", path);
	else if (r)
		cflru_refuse(error, "Cannot open device '%.80s': error %d", path, r);
	if (r)
		return r;

	cache->read_only = !(dm_table_get_mode(ti->table) & BLK_OPEN_WRITE);
	cflru_medium_init(cache);
	read_geometry(cache);
	r = check_device(cache, path, error) ?: cflru_attach_journal(cache, error);
	return r ?: cflru_register(cache, error);
}

/* Takes all that the I/O path will ever need. */
static int allocate(struct cflru_cache *cache)
{
	u32 capacity = cache->config.params.capacity;
	u32 reserve = clamp_val(capacity / 8, MIN_RESERVE, MAX_RESERVE);
	u32 batch = min(capacity + reserve, CFLRU_FLUSH_BATCH);

	if ((u64)(capacity + reserve) * (CFLRU_BLOCK_SIZE + METADATA_BOUND) >= cflru_memory_room())
		return -ENOMEM;

	cache->io_wq = alloc_workqueue("cflru-io/%s", WQ_MEM_RECLAIM | WQ_PERCPU, 0,
				       cflru_name(cache));
	cache->slow_wq = alloc_ordered_workqueue("cflru-flush/%s", WQ_MEM_RECLAIM,
						 cflru_name(cache));
	cache->batch = cflru_arena_alloc(&cache->arena, batch, sizeof(*cache->batch));
	if (!cache->io_wq || !cache->slow_wq || !cache->batch || cflru_transfers_init(cache) ||
	    cflru_dir_init(&cache->dir, &cache->config.params, reserve, cflru_order_write))
		return -ENOMEM;
	cache->dir.sequential_cutoff = cache->config.sequential_cutoff;
	return cflru_allocate_journal(cache) ?: cflru_buffers_alloc(cache);
}

#define NO_MEMORY "Not enough memory for a cache size of %u blocks"

static void explain_lack_of_memory(const struct cflru_cache *cache, u64 room,
				   struct cflru_error *error)
{
	u64 slots = div_u64(room, CFLRU_BLOCK_SIZE + METADATA_BOUND);
	u64 fits = slots - min_t(u64, slots, MAX_RESERVE);
	u32 capacity = cache->config.params.capacity;

	if (fits < capacity)
		cflru_refuse(error, NO_MEMORY ": about %llu (%llu MiB) would fit", capacity, fits,
			     fits >> (20 - CFLRU_BLOCK_SHIFT));
	else
		cflru_refuse(error, NO_MEMORY, capacity);
}

static void init_cache(struct cflru_cache *cache, struct dm_target *ti)
{
	cache->ti = ti;
	cache->suspended = true;
	spin_lock_init(&cache->lock);
	mutex_init(&cache->slow_lock);
	init_waitqueue_head(&cache->slow_wait);
	INIT_LIST_HEAD(&cache->ranges);
	INIT_LIST_HEAD(&cache->registry);
	INIT_WORK(&cache->ready_work, cflru_ready_work);
	INIT_WORK(&cache->flush_work, cflru_flush_work);
	INIT_WORK(&cache->bypass_work, cflru_bypass_work);
	INIT_WORK(&cache->event_work, cflru_event_work);
	INIT_DELAYED_WORK(&cache->write_work, cflru_write_work);
	INIT_DELAYED_WORK(&cache->age_work, cflru_age_work);
	INIT_DELAYED_WORK(&cache->retry_work, cflru_retry_work);
	cflru_debugfs_init(&cache->debugfs, ti, cflru_cache_files);
}

/* Also takes a cache that was only partly built. */
static void free_cache(struct cflru_cache *cache)
{
	cflru_unregister(cache);
	if (cache->slow_wq)
		destroy_workqueue(cache->slow_wq);
	if (cache->io_wq) {
		/* A worker that has just ended the last bio may still look at the write queue. */
		flush_work(&cache->ready_work);
		cancel_delayed_work_sync(&cache->write_work);
		destroy_workqueue(cache->io_wq);
	}
	cflru_detach_journal(cache);
	flush_work(&cache->event_work);

	cflru_transfers_exit(cache);
	cflru_buffers_free(cache);
	cflru_dir_exit(&cache->dir);
	cflru_arena_free(&cache->arena);
	if (cache->dev)
		dm_put_device(cache->ti, cache->dev);
	mutex_destroy(&cache->slow_lock);
	kfree(cache);
}

static int cflru_ctr(struct dm_target *ti, unsigned int argc, char **argv)
{
	struct cflru_cache *cache = kzalloc(sizeof(*cache), GFP_KERNEL);
	u64 room = cflru_memory_room();
	struct cflru_error error;
	int r;

	if (!cache) {
		ti->error = "Not enough memory";
		return -ENOMEM;
	}
	init_cache(cache, ti);

	r = parse_table(cache, argc, argv, &error) ?: open_device(cache, argv[0], &error);
	if (r)
		goto bad;
	r = allocate(cache);
	if (r) {
		explain_lack_of_memory(cache, room, &error);
		goto bad;
	}
	r = cflru_examine_journal(cache, &error);
	if (r)
		goto bad;

	ti->private = cache;
	ti->per_io_data_size = sizeof(struct cflru_io);
	ti->num_flush_bios = 1;
	ti->flush_supported = true;
	ti->num_discard_bios = 1;
	ti->num_write_zeroes_bios = 1;
	ti->limit_swap_bios = true;

	cflru_latency_switch(&cache->latency, cache->config.latency);
	cflru_power_register(cache);
	cflru_warn_of_mode(cache);
	return 0;

bad:
	free_cache(cache);
	return cflru_table_refuse(ti, r, &error);
}

/*
 * The target was suspended, and so drained, before. There is no second try
 * here: another table may have written to the device since.
 */
static void cflru_dtr(struct dm_target *ti)
{
	struct cflru_cache *cache = ti->private;

	cflru_debugfs_remove(&cache->debugfs);
	cflru_power_unregister(cache);
	cflru_latency_switch(&cache->latency, false);
	if (cache->dir.slots.dirty.count)
		DMCRIT("%s: abandoning %u dirty blocks that could not be written to %pg",
		       cflru_name(cache), cache->dir.slots.dirty.count, cache->dev->bdev);
	if (cache->journalling && cache->journal->core.sealer.step != CFLRU_UNSEALED)
		DMCRIT("%s: %pg stays sealed: run 'cflructl journal recover' on it",
		       cflru_name(cache), cache->dev->bdev);
	free_cache(cache);
}

static void cflru_postsuspend(struct dm_target *ti)
{
	struct cflru_cache *cache = ti->private;
	struct cflru_stall stall;

	cflru_stall_begin(&stall, cache, "suspend or removal");
	mutex_lock(&cache->slow_lock);
	/* A block that failed along with its neighbours gets a try on its own. */
	if (cflru_rest(cache) && cflru_rest(cache))
		DMERR("%s: could not drain before suspend: %u blocks are dirty", cflru_name(cache),
		      cache->dir.slots.dirty.count);
	cflru_quiesce(cache);
	spin_lock_irq(&cache->lock);
	cache->suspended = true;
	spin_unlock_irq(&cache->lock);
	cflru_unquiesce(cache);
	mutex_unlock(&cache->slow_lock);
	cflru_stall_end(&stall);

	cancel_delayed_work_sync(&cache->age_work);
	cancel_delayed_work_sync(&cache->retry_work);
}

static void cflru_resume(struct dm_target *ti)
{
	struct cflru_cache *cache = ti->private;

	cflru_inherit(cache);

	mutex_lock(&cache->slow_lock);
	spin_lock_irq(&cache->lock);
	cache->suspended = false;
	cflru_arm_age(cache);
	if (cache->failed)
		cflru_arm_retry(cache);
	if (cache->journal)
		cflru_arm_commit(cache);
	spin_unlock_irq(&cache->lock);
	cflru_revive_journal(cache);
	mutex_unlock(&cache->slow_lock);
	cflru_await_revival(cache);

	cflru_debugfs_publish(&cache->debugfs);
}

static int cflru_iterate_devices(struct dm_target *ti, iterate_devices_callout_fn fn, void *data)
{
	struct cflru_cache *cache = ti->private;

	return fn(ti, cache->dev, cache->start, ti->len, data);
}

struct target_type cflru_cache_target = {
	.name = "cflru",
	.version = { 1, 1, 0 },
	.module = THIS_MODULE,
	.ctr = cflru_ctr,
	.dtr = cflru_dtr,
	.map = cflru_map,
	.postsuspend = cflru_postsuspend,
	.resume = cflru_resume,
	.status = cflru_status,
	.message = cflru_message,
	.iterate_devices = cflru_iterate_devices,
};
