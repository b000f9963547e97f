// SPDX-License-Identifier: GPL-2.0-only
#include "codec.h"
#include "seal.h"
#include "superblock.h"

#define MARK_MAGIC "CFLRSEAL"

/* The end of a sealed sector. */
struct disk_mark {
	char magic[8];
	__le64 id;
	__le64 start;
	__le32 blocks;
	u8 places; /* of the seal that this sector is part of */
	u8 kind;
	__le16 zero;
} __packed;

#define MARK_OFFSET (CFLRU_SECTOR_SIZE - sizeof(struct disk_mark))

struct disk_kept {
	__le32 checksum;
	__le32 zero;
	__le64 id;
	u8 zeroes[CFLRU_SECTOR_SIZE - 16];
	u8 sectors[CFLRU_SEAL_PLACES][CFLRU_SECTOR_SIZE];
} __packed;

const u8 cflru_seal_sectors[CFLRU_SEAL_PLACES] = { 0, 1, 2, 8, 10, 32, 128 };

/* Sectors 0, 1, 8 and 32, where FAT, NTFS, LUKS, partition tables, LVM and md have headers. */
#define OTHER_PLACES (BIT(0) | BIT(1) | BIT(3) | BIT(5))

static size_t offset_of(u32 place)
{
	return (size_t)cflru_seal_sectors[place] * CFLRU_SECTOR_SIZE;
}

static const struct cflru_superblock *kind_at(const u8 *head, u32 place)
{
	return cflru_superblock_at(head, cflru_seal_sectors[place]);
}

static const struct disk_mark *mark_at(const u8 *head, u32 place)
{
	return (const void *)(head + offset_of(place) + MARK_OFFSET);
}

static u32 superblock_places(const u8 *head)
{
	u32 place, places = 0;

	for (place = 0; place < CFLRU_SEAL_PLACES; place++)
		if (kind_at(head, place))
			places |= BIT(place);
	return places;
}

u32 cflru_seal_apply(u8 *head, const struct cflru_journal_header *header)
{
	u32 place = CFLRU_SEAL_PLACES, places = superblock_places(head) ?: OTHER_PLACES;
	struct disk_mark mark = {
		.id = cpu_to_le64(header->id),
		.start = cpu_to_le64(header->start),
		.blocks = cpu_to_le32(header->blocks),
		.places = places,
	};

	memcpy(mark.magic, MARK_MAGIC, sizeof(mark.magic));

	/* Backwards, since a checksum in the first place can cover the next ones. */
	while (place--) {
		const struct cflru_superblock *kind = kind_at(head, place);
		u8 *sector = head + offset_of(place);

		if (!(places & BIT(place)))
			continue;
		mark.kind = kind ? kind->number : 0;
		memcpy(sector + MARK_OFFSET, &mark, sizeof(mark));
		if (kind)
			kind->spoil(sector);
		else
			memset(sector, 0, MARK_OFFSET);
	}
	return places;
}

bool cflru_seal_mark(const u8 *head, u32 place, struct cflru_journal_header *mark)
{
	const struct disk_mark *disk = mark_at(head, place);

	if (memcmp(disk->magic, MARK_MAGIC, sizeof(disk->magic)))
		return false;
	mark->id = le64_to_cpu(disk->id);
	mark->start = le64_to_cpu(disk->start);
	mark->blocks = le32_to_cpu(disk->blocks);
	return true;
}

u32 cflru_seal_marks(const u8 *head, const struct cflru_journal_header *header)
{
	struct cflru_journal_header mark;
	u32 place, places = 0;

	for (place = 0; place < CFLRU_SEAL_PLACES; place++) {
		if (!cflru_seal_mark(head, place, &mark))
			continue;
		if (!header || (mark.id == header->id && mark.start == header->start))
			places |= BIT(place);
	}
	return places;
}

/* Wiping a signature, or clearing the unknown feature by hand, would leave the mark. */
static bool is_as_sealed(const u8 *head, u32 place)
{
	static const u8 zeroes[MARK_OFFSET];
	const struct cflru_superblock *kind = kind_at(head, place);

	if (kind)
		return mark_at(head, place)->kind == kind->number &&
		       kind->is_spoiled(head + offset_of(place));
	return !memcmp(head + offset_of(place), zeroes, sizeof(zeroes));
}

/* While one seal gives way to another, parts of both are there, and all of at least one. */
bool cflru_seal_is_intact(const u8 *head, const struct cflru_journal_header *header)
{
	u32 place, marks = cflru_seal_marks(head, header);
	bool whole = false;

	for (place = 0; place < CFLRU_SEAL_PLACES; place++) {
		if (!(marks & BIT(place)))
			continue;
		if (!is_as_sealed(head, place))
			return false;
		whole |= !(mark_at(head, place)->places & ~marks);
	}
	return whole && !(superblock_places(head) & ~marks);
}

/* xfs_repair overrules a superblock whose size differs from that in its copies. */
static bool is_same_superblock(const struct cflru_superblock *kind, const u8 *a, const u8 *b)
{
	return kind->bytes(a) == kind->bytes(b) &&
	       !memcmp(a + kind->name_offset, b + kind->name_offset, kind->name_size);
}

bool cflru_seal_is_same(const u8 *a, const u8 *b, const struct cflru_journal_header *header)
{
	u32 place;

	if (cflru_seal_marks(a, header) != cflru_seal_marks(b, header))
		return false;
	for (place = 0; place < CFLRU_SEAL_PLACES; place++) {
		const struct cflru_superblock *kind = kind_at(a, place);
		size_t offset = offset_of(place);

		if (kind != kind_at(b, place) ||
		    (kind && !is_same_superblock(kind, a + offset, b + offset)))
			return false;
	}
	return true;
}

void cflru_seal_copy(u8 *to, const u8 *from, u32 places)
{
	u32 place;

	for (place = 0; place < CFLRU_SEAL_PLACES; place++)
		if (places & BIT(place))
			memcpy(to + offset_of(place), from + offset_of(place), CFLRU_SECTOR_SIZE);
}

u32 cflru_seal_blocks(u32 places)
{
	u32 place, blocks = 0;

	for (place = 0; place < CFLRU_SEAL_PLACES; place++)
		if (places & BIT(place))
			blocks |= BIT(cflru_seal_sectors[place] / CFLRU_SECTORS_PER_BLOCK);
	return blocks;
}

static u32 kept_checksum(const void *block)
{
	size_t from = offsetof(struct disk_kept, id);

	return cflru_crc32(block + from, CFLRU_BLOCK_SIZE - from);
}

void cflru_seal_keep(void *block, const u8 *head, u64 id)
{
	struct disk_kept *kept = block;
	u32 place;

	memset(block, 0, CFLRU_BLOCK_SIZE);
	kept->id = cpu_to_le64(id);
	for (place = 0; place < CFLRU_SEAL_PLACES; place++)
		memcpy(kept->sectors[place], head + offset_of(place), CFLRU_SECTOR_SIZE);
	kept->checksum = cpu_to_le32(kept_checksum(block));
}

bool cflru_seal_restore(u8 *head, u32 places, const void *block, u64 id)
{
	const struct disk_kept *kept = block;
	u32 place;

	if (le32_to_cpu(kept->checksum) != kept_checksum(block) || le64_to_cpu(kept->id) != id)
		return false;
	for (place = 0; place < CFLRU_SEAL_PLACES; place++)
		if (places & BIT(place))
			memcpy(head + offset_of(place), kept->sectors[place], CFLRU_SECTOR_SIZE);
	return true;
}
