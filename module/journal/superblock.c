// SPDX-License-Identifier: GPL-2.0-only
#include "superblock.h"

/* No file system has given this feature a meaning, and all refuse what they do not know. */
#define UNKNOWN_FEATURE 0x80

/* The fields are given by their offsets, since the kernel keeps these structures to itself. */
#define EXT4_BLOCKS_LO 0x04
#define EXT4_LOG_BLOCK_SIZE 0x18
#define EXT4_MAGIC 0x38
#define EXT4_INCOMPAT 0x60
#define EXT4_RO_COMPAT 0x64
#define EXT4_UUID 0x68
#define EXT4_BLOCKS_HI 0x150
#define EXT4_64BIT 0x80 /* in the first byte of EXT4_INCOMPAT */
#define EXT4_METADATA_CSUM 0x04 /* in the second byte of EXT4_RO_COMPAT */

#define XFS_BLOCK_SIZE 4
#define XFS_BLOCKS 8
#define XFS_UUID 32
#define XFS_VERSION 101 /* its low four bits */
#define XFS_LOG_SECTOR_SIZE 121
#define XFS_IN_PROGRESS 126
#define XFS_INCOMPAT 216
#define XFS_CHECKSUM 224

#define F2FS_LOG_BLOCK_SIZE 16
#define F2FS_LOG_SEGMENT_BLOCKS 20
#define F2FS_CHECKSUM_OFFSET 32
#define F2FS_BLOCKS 36
#define F2FS_UUID 108

#define BTRFS_UUID 0x20
#define BTRFS_MAGIC 0x40
#define BTRFS_INCOMPAT 0xbc
#define BTRFS_CHECKSUM_TYPE 0xc4
#define BTRFS_DEVICE_BYTES 0xd1

#define UUID_BYTES 16

static u64 little(const u8 *field, unsigned int size)
{
	u64 value = 0;

	while (size--)
		value = value << 8 | field[size];
	return value;
}

static u64 big(const u8 *field, unsigned int size)
{
	u64 value = 0;

	while (size--)
		value = value << 8 | *field++;
	return value;
}

static u64 product(u64 blocks, u64 block_size)
{
	u64 bytes;

	return check_mul_overflow(blocks, block_size, &bytes) ? U64_MAX : bytes;
}

/* Bit by bit: it is seldom needed, and the kernel's is a module with a changing interface. */
static void store_crc32c(u8 *field, const u8 *data, size_t size)
{
	u32 crc = U32_MAX;
	unsigned int bit;
	__le32 stored;

	while (size--) {
		crc ^= *data++;
		for (bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
	}
	stored = cpu_to_le32(~crc);
	memcpy(field, &stored, sizeof(stored));
}

/* The magic is two bytes, which random data would have too often. */
static bool ext4_matches(const u8 *super)
{
	return little(super + EXT4_MAGIC, 2) == 0xef53 &&
	       little(super + EXT4_LOG_BLOCK_SIZE, 4) <= 6;
}

static u64 ext4_bytes(const u8 *super)
{
	u64 blocks = little(super + EXT4_BLOCKS_LO, 4);

	if (super[EXT4_INCOMPAT] & EXT4_64BIT)
		blocks |= little(super + EXT4_BLOCKS_HI, 4) << 32;
	return product(blocks, 1024U << super[EXT4_LOG_BLOCK_SIZE]);
}

/* The checksum is in the second sector, and a wrong one sends e2fsck to a backup. */
static void ext4_spoil(u8 *super)
{
	super[EXT4_INCOMPAT + 3] |= UNKNOWN_FEATURE;
	super[EXT4_RO_COMPAT + 1] &= ~EXT4_METADATA_CSUM;
}

static bool ext4_is_spoiled(const u8 *super)
{
	return super[EXT4_INCOMPAT + 3] & UNKNOWN_FEATURE;
}

/* Version 4 has no incompatible features. */
static bool xfs_matches(const u8 *super)
{
	return !memcmp(super, "XFSB", 4) && (super[XFS_VERSION] & 0xf) == 5 &&
	       super[XFS_LOG_SECTOR_SIZE] <= CFLRU_BLOCK_SHIFT;
}

static u64 xfs_bytes(const u8 *super)
{
	return product(big(super + XFS_BLOCKS, 8), big(super + XFS_BLOCK_SIZE, 4));
}

/* xfs_repair would replace the superblock of an unfinished mkfs without reading its features. */
static void xfs_spoil(u8 *super)
{
	super[XFS_IN_PROGRESS] = 0;
	super[XFS_INCOMPAT] |= UNKNOWN_FEATURE;
	memset(super + XFS_CHECKSUM, 0, sizeof(__le32));
	store_crc32c(super + XFS_CHECKSUM, super, BIT(super[XFS_LOG_SECTOR_SIZE]));
}

static bool xfs_is_spoiled(const u8 *super)
{
	return super[XFS_INCOMPAT] & UNKNOWN_FEATURE;
}

static bool f2fs_matches(const u8 *super)
{
	return little(super, 4) == 0xf2f52010 &&
	       little(super + F2FS_LOG_BLOCK_SIZE, 4) == CFLRU_BLOCK_SHIFT;
}

static u64 f2fs_bytes(const u8 *super)
{
	return product(little(super + F2FS_BLOCKS, 8), CFLRU_BLOCK_SIZE);
}

/* f2fs ignores features that it does not know. With no checksum, blkid still finds the UUID. */
static void f2fs_spoil(u8 *super)
{
	memset(super + F2FS_LOG_SEGMENT_BLOCKS, 0, sizeof(__le32));
	memset(super + F2FS_CHECKSUM_OFFSET, 0, sizeof(__le32));
}

static bool f2fs_is_spoiled(const u8 *super)
{
	return !little(super + F2FS_LOG_SEGMENT_BLOCKS, 4);
}

static bool btrfs_matches(const u8 *super)
{
	return !memcmp(super + BTRFS_MAGIC, "_BHRfS_M", 8);
}

static u64 btrfs_bytes(const u8 *super)
{
	return little(super + BTRFS_DEVICE_BYTES, 8);
}

/* Any other kind of checksum is left wrong, which stops the tools as well. */
static void btrfs_spoil(u8 *super)
{
	super[BTRFS_INCOMPAT + 7] |= UNKNOWN_FEATURE;
	if (!little(super + BTRFS_CHECKSUM_TYPE, 2))
		store_crc32c(super, super + BTRFS_UUID, CFLRU_BLOCK_SIZE - BTRFS_UUID);
}

static bool btrfs_is_spoiled(const u8 *super)
{
	return super[BTRFS_INCOMPAT + 7] & UNKNOWN_FEATURE;
}

const struct cflru_superblock cflru_superblocks[] = {
	{ "ext4", 1, 2, ext4_matches, ext4_bytes, ext4_spoil, ext4_is_spoiled, EXT4_UUID,
	  2 * UUID_BYTES },
	{ "xfs", 2, 0, xfs_matches, xfs_bytes, xfs_spoil, xfs_is_spoiled, XFS_UUID, UUID_BYTES },
	{ "f2fs", 3, 2, f2fs_matches, f2fs_bytes, f2fs_spoil, f2fs_is_spoiled, F2FS_UUID,
	  4 * UUID_BYTES },
	{ "f2fs", 3, 10, f2fs_matches, f2fs_bytes, f2fs_spoil, f2fs_is_spoiled, F2FS_UUID,
	  4 * UUID_BYTES },
	{ "btrfs", 4, 128, btrfs_matches, btrfs_bytes, btrfs_spoil, btrfs_is_spoiled, BTRFS_UUID,
	  UUID_BYTES },
	{},
};

const struct cflru_superblock *cflru_superblock_at(const u8 *head, u32 sector)
{
	const struct cflru_superblock *kind;

	for (kind = cflru_superblocks; kind->name; kind++)
		if (kind->sector == sector && kind->matches(head + sector * CFLRU_SECTOR_SIZE))
			return kind;
	return NULL;
}

const struct cflru_superblock *cflru_file_system(const u8 *head, u64 *bytes)
{
	const struct cflru_superblock *kind;

	for (kind = cflru_superblocks; kind->name; kind++) {
		const u8 *super = head + kind->sector * CFLRU_SECTOR_SIZE;

		if (kind->matches(super)) {
			*bytes = kind->bytes(super);
			return kind;
		}
	}
	return NULL;
}
