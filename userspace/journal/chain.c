// SPDX-License-Identifier: GPL-2.0-only
#include "chain.h"

void chain_init(struct chain *chain, struct cflru_disk *disk,
		const struct cflru_journal_header *header)
{
	memset(chain, 0, offsetof(struct chain, buffer));
	chain->disk = disk;
	chain->header = header;
}

void chain_rewind(struct chain *chain, u32 lap)
{
	chain->half = lap & 1;
	chain->position = 0;
	chain->buffer_start = 0;
	chain->buffer_blocks = 0;
}

/* A power cut can leave a page of flash unreadable, which must not hide the pages around it. */
static void read_what_can_be(struct chain *chain, u64 block, u8 *data, u32 count)
{
	struct cflru_disk *disk = chain->disk;

	if (!disk->read(disk, block, data, count))
		return;
	for (; count--; block++, data += CFLRU_BLOCK_SIZE) {
		if (!disk->read(disk, block, data, 1))
			continue;
		memset(data, 0, CFLRU_BLOCK_SIZE);
		chain->unreadable++;
	}
}

/* Returns the bytes of the valid record at the position, of whatever sealing, or NULL. */
static const u8 *look(struct chain *chain, struct cflru_record *record)
{
	u32 left = cflru_half_blocks(chain->header) - chain->position;
	u32 wanted = min(left, CFLRU_RECORD_BLOCKS);
	u32 held = chain->buffer_start + chain->buffer_blocks - chain->position;
	u8 *data = chain->buffer +
		   (size_t)(chain->position - chain->buffer_start) * CFLRU_BLOCK_SIZE;

	if (held < wanted) {
		u64 next = cflru_lap_start(chain->header, chain->half) + chain->position + held;

		data = memmove(chain->buffer, data, (size_t)held * CFLRU_BLOCK_SIZE);
		chain->buffer_start = chain->position;
		chain->buffer_blocks = min(left, CHAIN_BUFFER_BLOCKS);
		read_what_can_be(chain, next, data + (size_t)held * CFLRU_BLOCK_SIZE,
				 chain->buffer_blocks - held);
	}
	return cflru_record_decode(data, wanted, record) ? data : NULL;
}

static bool follows(const struct chain *chain, const struct cflru_record *record)
{
	const struct cflru_record *before = &chain->record;
	bool first = record->flags & CFLRU_RECORD_FIRST;
	bool new_frame = record->flags & CFLRU_RECORD_NEW_FRAME;

	if (record->id != chain->header->id || !record->commit)
		return false;
	if (!chain->position)
		return first && new_frame && (record->lap & 1) == chain->half;
	if (record->lap != before->lap || record->previous != before->checksum)
		return false;
	if (before->flags & CFLRU_RECORD_LAST)
		return first && record->commit == before->commit + 1;
	return !first && !new_frame && record->commit == before->commit &&
	       record->attempt == before->attempt;
}

const u8 *chain_next(struct chain *chain)
{
	struct cflru_record record;
	const u8 *data = look(chain, &record);

	if (!data || !follows(chain, &record))
		return NULL;
	chain->record = record;
	chain->position += cflru_record_blocks(&record);
	return data + CFLRU_RECORD_HEADER;
}

static void note_record(struct lap *lap, const struct cflru_record *record)
{
	lap->highest = max(lap->highest, record->commit);
	if ((record->flags & CFLRU_RECORD_FIRST) && record->commit > lap->latest.commit)
		lap->latest = *record;
}

struct lap chain_survey(struct chain *chain, u32 half)
{
	struct cflru_record record;
	struct lap lap = {};

	chain_rewind(chain, half);
	while (chain_next(chain)) {
		if (!lap.highest)
			lap.first = chain->record;
		note_record(&lap, &chain->record);
		if (chain->record.flags & CFLRU_RECORD_LAST) {
			lap.whole = true;
			lap.last = chain->record;
			lap.blocks = chain->position;
		}
	}

	while (chain->position < cflru_half_blocks(chain->header)) {
		bool valid = look(chain, &record);

		if (valid && record.id == chain->header->id)
			note_record(&lap, &record);
		chain->position += valid ? cflru_record_blocks(&record) : 1;
	}
	return lap;
}
