// SPDX-License-Identifier: GPL-2.0-only
#include "bypass.h"
#include "flush.h"
#include "io.h"
#include "map.h"
#include "medium.h"

/* A cache that should write through, but cannot put its journal to rest, commits instead. */
static bool must_be_durable(const struct cflru_cache *cache, const struct bio *bio)
{
	return (bio->bi_opf & REQ_FUA) || READ_ONCE(cache->config.mode) == CFLRU_WRITETHROUGH ||
	       READ_ONCE(cache->power_going);
}

int cflru_map(struct dm_target *ti, struct bio *bio)
{
	struct cflru_cache *cache = ti->private;
	struct cflru_io *io = cflru_io_start(cache, bio);

	if (!cflru_medium_admits(io))
		return DM_MAPIO_KILL;

	if (bio_op(bio) == REQ_OP_WRITE && cache->journal)
		io->needs_commit = must_be_durable(cache, bio);

	if (unlikely(bio->bi_opf & REQ_PREFLUSH)) {
		cflru_map_flush(io);
	} else if (unlikely(cache->read_only && op_is_write(bio_op(bio)))) {
		return DM_MAPIO_KILL;
	} else if (unlikely(!bio->bi_iter.bi_size)) {
		cflru_io_put(io, BLK_STS_OK);
	} else if (unlikely(!bio_has_data(bio))) {
		/* If it is refused, device-mapper asks this device whether it still offers it. */
		bio_set_dev(bio, cache->dev->bdev);
		spin_lock_irq(&cache->lock);
		cflru_queue_bypass(io);
		spin_unlock_irq(&cache->lock);
	} else if (unlikely(bio->bi_opf & REQ_FUA) && cflru_flush_before(io)) {
		return DM_MAPIO_SUBMITTED;
	} else if (!READ_ONCE(cache->config.sequential_cutoff) || !cflru_map_stream(io)) {
		cflru_serve(io, bio, false);
	}
	return DM_MAPIO_SUBMITTED;
}
