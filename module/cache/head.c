// SPDX-License-Identifier: GPL-2.0-only
#include "age.h"
#include "buffer.h"
#include "head.h"

void cflru_serve_head(struct cflru_io *io)
{
	struct cflru_journal *core = &io->cache->journal->core;
	u32 block = io->iter.bi_sector >> CFLRU_SECTOR_BITS;
	u8 *data = core->head + block * CFLRU_BLOCK_SIZE;
	struct bio *bio = cflru_io_bio(io);

	lockdep_assert_held(&io->cache->lock);
	if (bio_has_data(bio)) {
		cflru_block_copy(data, bio, &io->iter);
	} else {
		memset(data + cflru_iter_offset(&io->iter), 0, cflru_iter_bytes(&io->iter));
		bio_advance_iter(bio, &io->iter, cflru_iter_bytes(&io->iter));
	}

	if (op_is_write(bio_op(bio))) {
		cflru_journal_write_head(core, block);
		cflru_start_clock(io->cache);
	}
}
