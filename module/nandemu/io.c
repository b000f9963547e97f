// SPDX-License-Identifier: GPL-2.0-only
/*
 * A bio is carried out at once, in its submitter's context. Only its completion
 * waits, on a timer, for the moment at which the modelled dies would be done.
 * Whatever has completed is thus on the flash, and a flush has nothing to wait for.
 */
#include <linux/highmem.h>
#include <linux/sched/mm.h>

#include "../dm/compat.h"
#include "nandemu.h"

/* The part of a range of sectors that lies in its first block. */
struct piece {
	u64 block;
	unsigned int offset;
	unsigned int bytes;
};

static struct piece first_piece(sector_t sector, unsigned int bytes)
{
	unsigned int offset = (sector & (CFLRU_SECTORS_PER_BLOCK - 1)) << SECTOR_SHIFT;

	return (struct piece){
		.block = sector >> CFLRU_SECTOR_BITS,
		.offset = offset,
		.bytes = min(bytes, CFLRU_BLOCK_SIZE - offset),
	};
}

/* Takes the next segment, of at most @bytes, from @iter. */
static struct bio_vec take_segment(struct bio *bio, struct bvec_iter *iter, unsigned int bytes)
{
	struct bio_vec segment = bio_iter_iovec(bio, *iter);

	segment.bv_len = min(segment.bv_len, bytes);
	bvec_iter_advance_single(bio->bi_io_vec, iter, segment.bv_len);
	return segment;
}

static int read_piece(struct nandemu_store *store, struct piece piece, struct bio *bio,
		      struct bvec_iter *iter)
{
	const void *data;
	int r = nandemu_store_read(store, piece.block, &data);

	while (!r && piece.bytes) {
		struct bio_vec segment = take_segment(bio, iter, piece.bytes);

		if (data)
			memcpy_to_bvec(&segment, data + piece.offset);
		else
			memzero_bvec(&segment);
		piece.offset += segment.bv_len;
		piece.bytes -= segment.bv_len;
	}
	return r;
}

static int write_piece(struct nandemu_store *store, struct piece piece, struct bio *bio,
		       struct bvec_iter *iter)
{
	void *data;
	int r = nandemu_store_write(store, piece.block, piece.bytes == CFLRU_BLOCK_SIZE, &data);

	while (!r && piece.bytes) {
		struct bio_vec segment = take_segment(bio, iter, piece.bytes);

		memcpy_from_bvec(data + piece.offset, &segment);
		piece.offset += segment.bv_len;
		piece.bytes -= segment.bv_len;
	}
	return r;
}

static int transfer(struct nandemu_store *store, sector_t sector, struct bio *bio)
{
	struct bvec_iter iter = bio->bi_iter;
	int r = 0;

	while (!r && iter.bi_size) {
		struct piece piece = first_piece(sector, iter.bi_size);

		if (bio_op(bio) == REQ_OP_READ)
			r = read_piece(store, piece, bio, &iter);
		else
			r = write_piece(store, piece, bio, &iter);
		sector += piece.bytes >> SECTOR_SHIFT;
		cond_resched();
	}
	return r;
}

/* The sectors are less than a block, and lie in one. */
static int zero_part(struct nandemu_store *store, sector_t sector, unsigned int sectors)
{
	struct piece piece = first_piece(sector, sectors << SECTOR_SHIFT);
	void *data;
	int r;

	if (!sectors || !nandemu_store_has_data(store, piece.block))
		return 0;
	r = nandemu_store_write(store, piece.block, false, &data);
	if (!r)
		memset(data + piece.offset, 0, piece.bytes);
	return r;
}

static int zero(struct nandemu_store *store, sector_t start, sector_t end)
{
	sector_t first = min(end, round_up(start, CFLRU_SECTORS_PER_BLOCK));
	sector_t last = max(first, round_down(end, CFLRU_SECTORS_PER_BLOCK));
	int r = zero_part(store, start, first - start);

	if (!r)
		r = cflru_nand_trim(store->nand, first >> CFLRU_SECTOR_BITS,
				    (last - first) >> CFLRU_SECTOR_BITS);
	return r ?: zero_part(store, last, end - last);
}

static int execute(struct nandemu_store *store, sector_t sector, struct bio *bio)
{
	int r;

	switch (bio_op(bio)) {
	case REQ_OP_READ:
	case REQ_OP_WRITE:
		r = transfer(store, sector, bio);
		break;
	case REQ_OP_DISCARD:
	case REQ_OP_WRITE_ZEROES:
		r = zero(store, sector, sector + bio_sectors(bio));
		break;
	default:
		return -EOPNOTSUPP;
	}
	if (op_is_flush(bio->bi_opf))
		cflru_nand_flush(store->nand);
	if (r == -ENOMEM)
		store->memory_errors++;
	return r;
}

static blk_status_t report(struct dm_target *ti, int r)
{
	const char *name = dm_table_device_name(ti->table);

	switch (r) {
	case -ENOMEM:
		DMERR_LIMIT("%s: write failed: no memory is left to hold more data", name);
		return BLK_STS_NOSPC;
	case -EROFS:
		DMERR_LIMIT("%s: write failed: the flash is worn out and read-only", name);
		return BLK_STS_IOERR;
	default:
		return errno_to_blk_status(r);
	}
}

static enum hrtimer_restart complete_io(struct hrtimer *timer)
{
	struct nandemu_io *io = container_of(timer, struct nandemu_io, timer);

	bio_endio(dm_bio_from_per_bio_data(io, sizeof(*io)));
	return HRTIMER_NORESTART;
}

int nandemu_map(struct dm_target *ti, struct bio *bio)
{
	struct nandemu_io *io = dm_per_bio_data(bio, sizeof(*io));
	struct nandemu *emu = ti->private;
	struct nandemu_store *store = emu->store;
	unsigned int noio = memalloc_noio_save();
	u64 now = ktime_get_ns(), done;
	int r;

	mutex_lock(&store->lock);
	cflru_nand_begin(store->nand, now);
	r = execute(store, dm_target_offset(ti, bio->bi_iter.bi_sector), bio);
	done = cflru_nand_end(store->nand);
	mutex_unlock(&store->lock);
	memalloc_noio_restore(noio);

	if (r)
		bio->bi_status = report(ti, r);
	if (done == now) {
		bio_endio(bio);
	} else {
		hrtimer_setup(&io->timer, complete_io, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
		hrtimer_start(&io->timer, ns_to_ktime(done), HRTIMER_MODE_ABS);
	}
	return DM_MAPIO_SUBMITTED;
}
