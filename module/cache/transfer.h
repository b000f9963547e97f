/* SPDX-License-Identifier: GPL-2.0-only */
/* The bios that go to the backing device. */
#ifndef CFLRU_TRANSFER_H
#define CFLRU_TRANSFER_H

#include "request.h"

/* Neighbouring buffers that go to or from the device together. */
struct cflru_run {
	struct cflru_chain chain;
	u8 sectors; /* of each buffer; if not all, there is only one buffer */
	blk_opf_t opf;
	void (*done)(struct cflru_cache *cache, struct cflru_run *run, blk_status_t status);
	struct cflru_io *io; /* that waits for it, or NULL */
	struct bvec_iter iter; /* where in that bio a fill belongs */
};

/*
 * Whether @sectors of @slot can join @run. A block that has failed goes alone,
 * so that one bad sector does not keep its neighbours from the device.
 */
static inline bool cflru_run_takes(const struct cflru_cache *cache, const struct cflru_run *run,
				   u32 slot, u8 sectors)
{
	const struct cflru_buffer *buffers = cache->buffers;
	u32 last = run->chain.last;

	if (!run->chain.count)
		return true;
	if (run->chain.count == BIO_MAX_VECS || (run->sectors & sectors) != CFLRU_ALL_SECTORS)
		return false;
	if ((READ_ONCE(buffers[slot].state) | READ_ONCE(buffers[last].state)) & CFLRU_FAILED)
		return false;
	return cflru_dir_block(&cache->dir, slot) == cflru_dir_block(&cache->dir, last) + 1;
}

int cflru_transfers_init(struct cflru_cache *cache);
void cflru_transfers_exit(struct cflru_cache *cache);

/* Sends @run on its way, and leaves it empty. Its done() may be called in an interrupt. */
void cflru_run_submit(struct cflru_cache *cache, struct cflru_run *run);

/* Sends the part @iter of a bio to the device as it is. @end_io finds @io in bi_private. */
void cflru_submit_clone(struct cflru_io *io, const struct bvec_iter *iter, bio_end_io_t *end_io);

/* These wait, so they are not for map(). They return 0 or an errno. */
int cflru_submit_and_wait(struct cflru_cache *cache, struct bio *bio);
int cflru_submit_flush(struct cflru_cache *cache);

#endif
