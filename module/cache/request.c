// SPDX-License-Identifier: GPL-2.0-only
#include "request.h"

void cflru_io_put(struct cflru_io *io, blk_status_t status)
{
	struct bio *bio;

	if (unlikely(status))
		WRITE_ONCE(io->status, status);
	if (!atomic_dec_and_test(&io->pending))
		return;

	bio = cflru_io_bio(io);
	cflru_latency_end(&io->cache->latency, bio, io->start_ns);
	bio->bi_status = io->status;
	bio_endio(bio);
}
