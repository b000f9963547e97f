/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: A device that changes
 *
 * A card reader stays the same block device when its card is swapped, and the
 * cache's blocks belong to the first card. The kernel numbers each medium that
 * it sees (diskseq), and the driver of a removable disk fails its I/O from a
 * change until the kernel looks. So the number is checked before each bio goes
 * down, and again when it comes back. Once it differs, nothing is sent or
 * served again. Documentation/durability.md has the limits of this.
 *
 * A target is not told of such changes. It looks at each request and each
 * status, so an idle cache needs no timer.
 */
#ifndef CFLRU_MEDIUM_H
#define CFLRU_MEDIUM_H

#include <linux/blkdev.h>

#include "request.h"

void cflru_medium_init(struct cflru_cache *cache);

/* A reload is no way around a swap: what lies above still belongs to the old medium. */
void cflru_medium_inherit(struct cflru_cache *cache, const struct cflru_cache *old);

/* Cuts the cache off from a device on which any I/O could do harm. */
void cflru_medium_conflict(struct cflru_cache *cache);

const char *cflru_device_state_name(enum cflru_device_state state);

static inline enum cflru_device_state cflru_device_state(const struct cflru_cache *cache)
{
	struct block_device *bdev = cache->dev->bdev;
	sector_t sectors = bdev_nr_sectors(bdev);

	if (unlikely(test_bit(GD_DEAD, &bdev->bd_disk->state)))
		return CFLRU_DEVICE_GONE;
	if (unlikely(READ_ONCE(bdev->bd_disk->diskseq) != cache->medium.diskseq))
		return cache->medium.conflict ? CFLRU_DEVICE_CONFLICT : CFLRU_DEVICE_REPLACED;
	if (unlikely(sectors < cache->start + cache->ti->len))
		return CFLRU_DEVICE_SHRUNK;
	if (unlikely(bdev_read_only(bdev)) && !cache->read_only)
		return CFLRU_DEVICE_READ_ONLY;
	return sectors > cache->medium.sectors ? CFLRU_DEVICE_GROWN : CFLRU_DEVICE_OK;
}

static inline bool cflru_medium_is_lost(const struct cflru_cache *cache)
{
	return cflru_device_state(cache) >= CFLRU_DEVICE_REPLACED;
}

/* Returns the state. If it is news, also logs it and raises an event. Needs no lock. */
enum cflru_device_state cflru_medium_check(struct cflru_cache *cache);

bool __cflru_medium_admits(struct cflru_io *io);

/* Whether the device could carry out a new request. If not, RAM must not pretend to. */
static inline bool cflru_medium_admits(struct cflru_io *io)
{
	if (likely(!(cflru_device_state(io->cache) | READ_ONCE(io->cache->medium.announced))))
		return true;
	return __cflru_medium_admits(io);
}

/* Every bio for the device goes through here, and fails if the medium is lost. */
void cflru_medium_submit(struct cflru_cache *cache, struct bio *bio);

/* The outcome of a bio that has come back, which may have met another medium. */
static inline blk_status_t cflru_medium_status(const struct cflru_cache *cache,
					       const struct bio *bio)
{
	return unlikely(cflru_medium_is_lost(cache)) ? BLK_STS_IOERR : bio->bi_status;
}

#endif
