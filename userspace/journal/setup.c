// SPDX-License-Identifier: GPL-2.0-only
#include "journal/seal.h"
#include "setup.h"

#define MARK_BYTES 32

static u64 last_block(const struct cflru_journal_header *header)
{
	return header->start + header->blocks - 1;
}

/*
 * Old records can stay, since each sealing has a new id. The copy is written last and erased
 * first, so that a journal is found only while it is whole.
 */
int journal_format(struct cflru_disk *disk, const struct cflru_journal_header *header)
{
	struct cflru_journal_header clean = *header;
	u8 block[CFLRU_BLOCK_SIZE];

	clean.state = CFLRU_STATE_CLEAN;
	clean.id = 0;
	cflru_header_encode(&clean, block);
	return disk->write(disk, header->start, block, 1, true) ?:
		       disk->write(disk, last_block(header), block, 1, true);
}

static int erase_header(struct cflru_disk *disk, u64 place)
{
	struct cflru_journal_header header;
	struct cflru_error ignored;
	u8 block[CFLRU_BLOCK_SIZE];
	int r = disk->read(disk, place, block, 1);

	if (r || cflru_header_decode(block, &header, &ignored) == -ENODATA)
		return r;
	memset(block, 0, sizeof(block));
	return disk->write(disk, place, block, 1, true);
}

int journal_erase(struct cflru_disk *disk, const struct cflru_journal_header *header)
{
	return erase_header(disk, last_block(header)) ?: erase_header(disk, header->start);
}

/* After mkfs on the cached device, the kept sectors are those of the file system before. */
static bool restore_sectors(struct found_journal *found, const u8 *kept)
{
	u8 head[CFLRU_HEAD_SIZE];

	memcpy(head, found->head, sizeof(head));
	if (!cflru_seal_restore(head, found->marks, kept, found->header.id))
		return false;
	cflru_seal_apply(head, &found->header);
	return cflru_seal_is_same(head, found->head, &found->header) &&
	       cflru_seal_restore(found->head, found->marks, kept, found->header.id);
}

static void erase_marks(u8 *head, u32 places)
{
	for (u32 place = 0; place < CFLRU_SEAL_PLACES; place++) {
		size_t end = (size_t)(cflru_seal_sectors[place] + 1) * CFLRU_SECTOR_SIZE;

		if (places & BIT(place))
			memset(head + end - MARK_BYTES, 0, MARK_BYTES);
	}
}

int journal_break_seal(struct cflru_disk *disk, u64 blocks, struct found_journal *found,
		       struct cflru_error *error)
{
	u32 places = cflru_seal_marks(found->head, NULL), changed = cflru_seal_blocks(places);
	struct cflru_journal_header mark = {};
	u8 kept[CFLRU_BLOCK_SIZE] = {};
	bool intact = false;
	int r = 0;

	for (u32 place = 0; place < CFLRU_SEAL_PLACES && !intact; place++)
		intact = cflru_seal_mark(found->head, place, &mark) &&
			 cflru_seal_is_intact(found->head, &mark);
	if (intact && mark.start < blocks - CFLRU_KEPT_BLOCK)
		r = disk->read(disk, mark.start + CFLRU_KEPT_BLOCK, kept, 1);
	if (r)
		return journal_io_error(r, "read the journal", error);
	if (intact && !restore_sectors(found, kept)) {
		cflru_refuse(error, "The sectors that its seal replaces were not kept");
		return -ENOTRECOVERABLE;
	}
	erase_marks(found->head, cflru_seal_marks(found->head, NULL));

	for (size_t block = 0; block < CFLRU_HEAD_BLOCKS && !r; block++)
		if (changed & BIT(block))
			r = disk->write(disk, block, found->head + block * CFLRU_BLOCK_SIZE, 1,
					true);
	return journal_io_error(r, "write", error);
}
