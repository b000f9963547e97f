// SPDX-License-Identifier: GPL-2.0-only
#include "journal.h"
#include "request.h"

/* Returns whether the journal has taken a new reference. */
static bool hand_to_journal(struct cflru_io *io)
{
	struct cflru_cache *cache = io->cache;
	unsigned long flags;
	bool taken;

	io->needs_commit = false;
	atomic_set(&io->pending, 1);
	spin_lock_irqsave(&cache->lock, flags);
	taken = cflru_await_commit(cache, cflru_io_bio(io));
	spin_unlock_irqrestore(&cache->lock, flags);
	return taken;
}

void cflru_io_put(struct cflru_io *io, blk_status_t status)
{
	struct bio *bio;

	if (unlikely(status))
		WRITE_ONCE(io->status, status);
	if (!atomic_dec_and_test(&io->pending))
		return;
	if (unlikely(io->needs_commit) && !io->status && hand_to_journal(io))
		return;

	bio = cflru_io_bio(io);
	if (bio_op(bio) == REQ_OP_WRITE && !io->status)
		atomic64_add(bio->bi_iter.bi_size, &io->cache->bytes_in);
	cflru_latency_end(&io->cache->latency, bio, io->start_ns);
	bio->bi_status = io->status;
	bio_endio(bio);
}

void cflru_end_bios(struct bio_list *bios, blk_status_t status)
{
	struct bio *bio;

	while ((bio = bio_list_pop(bios)))
		cflru_io_put(cflru_bio_io(bio), status);
}
