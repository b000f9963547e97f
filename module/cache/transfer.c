// SPDX-License-Identifier: GPL-2.0-only
/*
 * Bios for the backing device come from two pools, and whoever
 * waits for one of a pool holds no other of that pool unsubmitted. Both pools
 * have rescuers, since a bio submitted inside map() stays queued until it returns.
 */
#include <linux/blkdev.h>

#include "buffer.h"
#include "medium.h"
#include "transfer.h"

#define POOL_SIZE 16

struct transfer {
	struct cflru_cache *cache;
	struct cflru_run run;
	struct bio bio;
};

int cflru_transfers_init(struct cflru_cache *cache)
{
	int flags = BIOSET_NEED_BVECS | BIOSET_NEED_RESCUER;
	int r = bioset_init(&cache->transfer_bios, POOL_SIZE, offsetof(struct transfer, bio),
			    flags);

	return r ?: bioset_init(&cache->plain_bios, POOL_SIZE, 0, flags);
}

void cflru_transfers_exit(struct cflru_cache *cache)
{
	bioset_exit(&cache->plain_bios);
	bioset_exit(&cache->transfer_bios);
}

static void transfer_end_io(struct bio *bio)
{
	struct transfer *transfer = container_of(bio, struct transfer, bio);
	struct cflru_cache *cache = transfer->cache;
	struct cflru_run run = transfer->run;
	blk_status_t status = cflru_medium_status(cache, bio);

	/* First, for the pool may be gone as soon as the last write-back is known to be done. */
	bio_put(bio);

	run.done(cache, &run, status);
	if (run.io)
		cflru_io_put(run.io, status);
}

/* Points @bio at sectors @from to before @to of each buffer in @chain. */
static void add_buffers(struct cflru_cache *cache, struct bio *bio, struct cflru_chain chain,
			unsigned int from, unsigned int to)
{
	u64 block = cflru_dir_block(&cache->dir, chain.first);

	bio->bi_iter.bi_sector = cache->start + (block << CFLRU_SECTOR_BITS) + from;
	while (chain.count) {
		u32 slot = cflru_chain_pop(cache, &chain);

		__bio_add_page(bio, cflru_buffer_page(cache, slot), to_bytes(to - from),
			       cflru_buffer_offset(slot) + to_bytes(from));
	}
}

/* A block with gaps takes a bio for each stretch of sectors. @parent gets the last. */
static void add_stretches(struct cflru_cache *cache, struct bio *parent,
			  const struct cflru_run *run)
{
	unsigned long sectors = run->sectors;
	unsigned int from, to;

	for_each_set_bitrange(from, to, &sectors, CFLRU_SECTORS_PER_BLOCK) {
		struct bio *bio;

		if (!(sectors >> to)) {
			add_buffers(cache, parent, run->chain, from, to);
			return;
		}
		bio = bio_alloc_bioset(cache->dev->bdev, 1, run->opf, GFP_NOIO, &cache->plain_bios);
		add_buffers(cache, bio, run->chain, from, to);
		bio_chain(bio, parent);
		cflru_medium_submit(cache, bio);
	}
}

void cflru_run_submit(struct cflru_cache *cache, struct cflru_run *run)
{
	struct bio *bio = bio_alloc_bioset(cache->dev->bdev, run->chain.count, run->opf, GFP_NOIO,
					   &cache->transfer_bios);
	struct transfer *transfer = container_of(bio, struct transfer, bio);

	transfer->cache = cache;
	transfer->run = *run;
	bio->bi_end_io = transfer_end_io;
	if (run->io)
		bio->bi_ioprio = cflru_io_bio(run->io)->bi_ioprio;

	if (likely(run->sectors == CFLRU_ALL_SECTORS))
		add_buffers(cache, bio, run->chain, 0, CFLRU_SECTORS_PER_BLOCK);
	else
		add_stretches(cache, bio, run);
	run->chain.count = 0;
	cflru_medium_submit(cache, bio);
}

void cflru_submit_clone(struct cflru_io *io, const struct bvec_iter *iter, bio_end_io_t *end_io)
{
	struct cflru_cache *cache = io->cache;
	struct bio *clone = bio_alloc_clone(cache->dev->bdev, cflru_io_bio(io), GFP_NOIO,
					    &cache->plain_bios);

	/* Only cloning integrity or encryption data can fail, and the target takes neither. */
	bio_clear_polled(clone);
	clone->bi_iter = *iter;
	clone->bi_iter.bi_sector += cache->start;
	clone->bi_private = io;
	clone->bi_end_io = end_io;
	cflru_medium_submit(cache, clone);
}

static void wake_waiter(struct bio *bio)
{
	complete(bio->bi_private);
}

int cflru_submit_and_wait(struct cflru_cache *cache, struct bio *bio)
{
	DECLARE_COMPLETION_ONSTACK(done);

	bio->bi_private = &done;
	bio->bi_end_io = wake_waiter;
	cflru_medium_submit(cache, bio);

	/* A slow card is no hung task. */
	while (!wait_for_completion_io_timeout(&done, HZ))
		;
	return blk_status_to_errno(cflru_medium_status(cache, bio));
}

int cflru_submit_flush(struct cflru_cache *cache)
{
	struct bio bio;
	int r;

	bio_init(&bio, cache->dev->bdev, NULL, 0, REQ_OP_WRITE | REQ_PREFLUSH | REQ_SYNC);
	r = cflru_submit_and_wait(cache, &bio);
	bio_uninit(&bio);
	return r;
}
