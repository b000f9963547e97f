// SPDX-License-Identifier: GPL-2.0-only
#include "log.h"

int cflru_log_init(struct cflru_log *log, struct cflru_arena *arena, struct cflru_sealer *sealer)
{
	*log = (struct cflru_log){
		.sealer = sealer,
		.compressor = cflru_compressor_create(sealer->header.window_log),
		.record.data = cflru_arena_alloc(arena, 1, CFLRU_RECORD_SIZE),
		.record.size = CFLRU_RECORD_SIZE,
	};
	cflru_log_reset(log);
	return log->compressor && log->record.data ? 0 : -ENOMEM;
}

void cflru_log_exit(struct cflru_log *log)
{
	if (log->compressor)
		cflru_compressor_destroy(log->compressor);
	log->compressor = NULL;
}

static void return_to_durable_end(struct cflru_log *log)
{
	log->end = log->durable;
	log->begun = false;
	log->record.done = CFLRU_RECORD_HEADER;
	log->loose_bytes = 0;
}

void cflru_log_reset(struct cflru_log *log)
{
	log->durable = (struct cflru_log_end){};
	log->new_frame = true;
	log->torn = false;
	return_to_durable_end(log);
}

void cflru_log_next_lap(struct cflru_log *log)
{
	log->durable.lap++;
	log->durable.blocks = 0;
	log->durable.entries = 0;
	log->new_frame = true;
	return_to_durable_end(log);
}

void cflru_log_inherit(struct cflru_log *log, const struct cflru_log *old)
{
	log->durable = old->durable;
	log->torn = old->torn;
	log->attempt = old->attempt;
	log->new_frame = true;
	return_to_durable_end(log);
}

void cflru_log_abort(struct cflru_log *log)
{
	log->torn |= log->begun;
	log->new_frame |= log->begun;
	return_to_durable_end(log);
}

static int begin(struct cflru_log *log)
{
	if (log->begun)
		return 0;

	log->begun = true;
	log->attempt++;
	log->flags = CFLRU_RECORD_FIRST | (log->new_frame ? CFLRU_RECORD_NEW_FRAME : 0);
	return cflru_seal(log->sealer) ?:
		       log->new_frame  ? cflru_compressor_restart(log->compressor) :
					 0;
}

static int write_record(struct cflru_log *log)
{
	const struct cflru_journal_header *header = &log->sealer->header;
	struct cflru_disk *disk = log->sealer->disk;
	struct cflru_log_end *end = &log->end;
	struct cflru_record record = {
		.id = header->id,
		.commit = end->commit + 1,
		.lap = end->lap,
		.oldest = end->oldest,
		.previous = end->checksum,
		.length = log->record.done - CFLRU_RECORD_HEADER,
		.flags = log->flags,
		.attempt = log->attempt,
	};
	u32 blocks = cflru_record_blocks(&record);
	u64 block = cflru_lap_start(header, end->lap) + end->blocks;

	/* Room was kept for it, so this is only the last defence of what lies behind the half. */
	if (end->blocks + blocks > cflru_half_blocks(header))
		return -ENOSPC;

	cflru_record_encode(&record, log->record.data);
	end->blocks += blocks;
	end->checksum = record.checksum;
	log->flags = 0;
	log->record.done = CFLRU_RECORD_HEADER;
	return disk->write(disk, block, log->record.data, blocks, record.flags & CFLRU_RECORD_LAST);
}

/* Compresses @in, or for NULL empties the compressor. A full record waits until more is to come. */
static int pump(struct cflru_log *log, struct cflru_bytes *in)
{
	struct cflru_bytes *out = &log->record;

	for (;;) {
		size_t before = out->done;
		int r = in ? cflru_compress(log->compressor, in, out) :
			     cflru_compress_flush(log->compressor, out);

		log->compressed_bytes += out->done - before;
		if (r < 0 || (in ? in->done == in->size : !r))
			return r;
		r = out->done == out->size ? write_record(log) : 0;
		if (r)
			return r;
	}
}

static int add_bytes(struct cflru_log *log, const void *data, size_t size)
{
	struct cflru_bytes in = { .data = (u8 *)data, .size = size };

	log->raw_bytes += size;
	return pump(log, &in);
}

int cflru_log_add(struct cflru_log *log, u64 block, u8 sectors, const u8 *data)
{
	__le64 item = cpu_to_le64(block | (u64)sectors << CFLRU_ITEM_SECTORS_SHIFT);
	int r = begin(log) ?: add_bytes(log, &item, sizeof(item));
	u32 sector;

	log->loose_bytes += sectors ? CFLRU_ENTRY_BYTES : CFLRU_REVOKE_BYTES;
	log->end.entries += !!sectors;
	if (sectors == U8_MAX)
		return r ?: add_bytes(log, data, CFLRU_BLOCK_SIZE);

	for (sector = 0; sector < CFLRU_SECTORS_PER_BLOCK && !r; sector++)
		if (sectors & BIT(sector))
			r = add_bytes(log, data + sector * CFLRU_SECTOR_SIZE, CFLRU_SECTOR_SIZE);
	return r;
}

int cflru_log_settle(struct cflru_log *log)
{
	if (!log->loose_bytes)
		return 0;
	log->loose_bytes = 0;
	return pump(log, NULL);
}

int cflru_log_commit(struct cflru_log *log, bool flush, bool release)
{
	struct cflru_disk *disk = log->sealer->disk;
	int r = begin(log) ?: cflru_log_settle(log);

	/* The commit's earlier records were written without FUA. */
	if (!r && (flush || !(log->flags & CFLRU_RECORD_FIRST)))
		r = disk->flush(disk);
	if (r)
		return r;

	if (release)
		log->end.oldest = log->end.lap;
	log->flags |= CFLRU_RECORD_LAST;
	r = write_record(log);
	if (r)
		return r;

	log->end.commit++;
	log->durable = log->end;
	log->new_frame = false;
	log->torn = false;
	return_to_durable_end(log);
	return 0;
}

u64 cflru_log_fill(const struct cflru_log *log)
{
	u64 bytes = (u64)log->end.blocks * CFLRU_BLOCK_SIZE + log->record.done -
		    CFLRU_RECORD_HEADER + log->loose_bytes;

	return max(bytes, (u64)log->end.entries * (CFLRU_BLOCK_SIZE / CFLRU_MAX_EXPANSION));
}
