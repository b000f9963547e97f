/* SPDX-License-Identifier: GPL-2.0-only */
/* A bio from above, from its arrival to its completion. */
#ifndef CFLRU_REQUEST_H
#define CFLRU_REQUEST_H

#include "cache.h"

/* One for each bio from above. */
struct cflru_io {
	struct cflru_cache *cache;
	struct bvec_iter iter; /* what is left to do; sectors count from the target's start */
	atomic_t pending; /* 1 until nothing is left, and 1 for each bio below */
	blk_status_t status;
	bool needs_commit; /* before it completes, if the journal is in use then */
	u64 gate; /* the commit that was owed when the journal first saw it */
	u64 start_ns; /* 0 unless it is timed */
	struct cflru_range range;
};

static inline struct bio *cflru_io_bio(struct cflru_io *io)
{
	return dm_bio_from_per_bio_data(io, sizeof(*io));
}

static inline struct cflru_io *cflru_bio_io(struct bio *bio)
{
	return dm_per_bio_data(bio, sizeof(struct cflru_io));
}

/* The sector after its last. */
static inline sector_t cflru_io_end(const struct cflru_io *io)
{
	return io->iter.bi_sector + to_sector(io->iter.bi_size);
}

/* Takes on @bio, with one reference. */
static inline struct cflru_io *cflru_io_start(struct cflru_cache *cache, struct bio *bio)
{
	struct cflru_io *io = cflru_bio_io(bio);

	io->cache = cache;
	io->iter = bio->bi_iter;
	io->iter.bi_sector = dm_target_offset(cache->ti, bio->bi_iter.bi_sector);
	io->status = BLK_STS_OK;
	io->needs_commit = false;
	io->gate = U64_MAX;
	io->start_ns = cflru_latency_start(&cache->latency);
	atomic_set(&io->pending, 1);
	return io;
}

/* Drops a reference. The last one completes the bio, with an error if any of them had one. */
void cflru_io_put(struct cflru_io *io, blk_status_t status);

/* The same for each of @bios. */
void cflru_end_bios(struct bio_list *bios, blk_status_t status);

#endif
