// SPDX-License-Identifier: GPL-2.0-only
#include "medium.h"

static const struct {
	const char *name;
	const char *news;
} states[] = {
	[CFLRU_DEVICE_OK] = { "ok", "is as it was again" },
	[CFLRU_DEVICE_GROWN] = { "grown",
				 "has grown; 'cflructl resize' makes the cache follow it" },
	[CFLRU_DEVICE_READ_ONLY] = { "read-only", "has become read-only: new writes fail" },
	[CFLRU_DEVICE_SHRUNK] = { "shrunk", "has shrunk: requests beyond its end fail" },
	[CFLRU_DEVICE_REPLACED] = { "replaced",
				    "no longer holds the same medium: all I/O fails from now on" },
	[CFLRU_DEVICE_GONE] = { "gone", "is gone: all I/O fails from now on" },
	[CFLRU_DEVICE_CONFLICT] = {
		"conflict",
		"is not as the journal left it: all I/O fails from now on; remove the cache, and run 'cflructl journal recover'",
	},
};

const char *cflru_device_state_name(enum cflru_device_state state)
{
	return states[state].name;
}

void cflru_medium_init(struct cflru_cache *cache)
{
	cache->medium.diskseq = READ_ONCE(cache->dev->bdev->bd_disk->diskseq);
	cache->medium.sectors = bdev_nr_sectors(cache->dev->bdev);
}

void cflru_medium_inherit(struct cflru_cache *cache, const struct cflru_cache *old)
{
	if (cache->dev->bdev->bd_disk != old->dev->bdev->bd_disk)
		return;
	cache->medium.conflict |= old->medium.conflict;
	cache->medium.diskseq = min(cache->medium.diskseq, old->medium.diskseq);
}

/* No disk has the sequence number 0, so this adds no test to the I/O path. */
void cflru_medium_conflict(struct cflru_cache *cache)
{
	cache->medium.conflict = true;
	WRITE_ONCE(cache->medium.diskseq, 0);
	cflru_medium_check(cache);
}

enum cflru_device_state cflru_medium_check(struct cflru_cache *cache)
{
	enum cflru_device_state state = cflru_device_state(cache);

	if (likely(state == READ_ONCE(cache->medium.announced)) ||
	    xchg(&cache->medium.announced, state) == state)
		return state;

	if (state <= CFLRU_DEVICE_GROWN)
		DMINFO("%s: %pg %s", cflru_name(cache), cache->dev->bdev, states[state].news);
	else
		DMERR("%s: %pg %s", cflru_name(cache), cache->dev->bdev, states[state].news);
	schedule_work(&cache->event_work);
	return state;
}

/*
 * Blocks that were accepted before the device became read-only are still written
 * back, as the page cache's are: the block layer lets them through for that reason.
 */
bool __cflru_medium_admits(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	struct block_device *bdev = cache->dev->bdev;

	if (cflru_medium_check(cache) >= CFLRU_DEVICE_REPLACED)
		return false;
	if (!io->iter.bi_size)
		return true;
	if (op_is_write(bio_op(cflru_io_bio(io))) && bdev_read_only(bdev))
		return false;
	return cache->start + cflru_io_end(io) <= bdev_nr_sectors(bdev);
}

void cflru_medium_submit(struct cflru_cache *cache, struct bio *bio)
{
	if (unlikely(cflru_medium_check(cache) >= CFLRU_DEVICE_REPLACED))
		bio_io_error(bio);
	else
		submit_bio_noacct(bio);
}
