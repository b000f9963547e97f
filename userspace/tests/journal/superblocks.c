// SPDX-License-Identifier: GPL-2.0-only
#include "superblocks.h"

#define EXT4 1024
#define XFS 0
#define F2FS 1024
#define F2FS_COPY 5120
#define BTRFS 65536

#define EXT4_MAGIC "\x53\xef"
#define F2FS_MAGIC "\x10\x20\xf5\xf2"
#define BTRFS_MAGIC "_BHRfS_M"

static void put(u8 *field, u32 value)
{
	memcpy(field, &value, sizeof(value));
}

static void put_magic(u8 *field, const char *magic)
{
	while (*magic)
		*field++ = *magic++;
}

static void put_ext4(u8 *super, u8 uuid, u32 blocks)
{
	memset(super, 0, 0x88);
	put(super + 0x04, htole32(blocks));
	put(super + 0x18, htole32(2));
	put_magic(super + 0x38, EXT4_MAGIC);
	put(super + 0x64, htole32(0x400));
	memset(super + 0x68, uuid, 16);
}

static void put_xfs(u8 *super, u8 uuid, u32 blocks)
{
	memset(super, 0, 228);
	put_magic(super, "XFSB");
	put(super + 4, htobe32(CFLRU_BLOCK_SIZE));
	put(super + 12, htobe32(blocks));
	memset(super + 32, uuid, 16);
	super[101] = 0xa5;
	super[121] = 9;
	super[126] = 1;
}

static void put_f2fs(u8 *super, u8 uuid, u32 blocks)
{
	memset(super, 0, 172);
	put_magic(super, F2FS_MAGIC);
	put(super + 16, htole32(12));
	put(super + 20, htole32(9));
	put(super + 32, htole32(3068));
	put(super + 36, htole32(blocks));
	memset(super + 108, uuid, 16);
}

static void put_btrfs(u8 *super, u8 uuid, u32 blocks)
{
	memset(super, 0, 0xd9);
	memset(super + 0x20, uuid, 16);
	put_magic(super + 0x40, BTRFS_MAGIC);
	put(super + 0xd1, htole32(blocks * CFLRU_BLOCK_SIZE));
}

void put_superblock(u8 *head, enum fs fs, u8 uuid, u32 blocks)
{
	if (fs == FS_EXT4) {
		put_ext4(head + EXT4, uuid, blocks);
	} else if (fs == FS_XFS) {
		put_xfs(head + XFS, uuid, blocks);
	} else if (fs == FS_F2FS) {
		put_f2fs(head + F2FS, uuid, blocks);
		put_f2fs(head + F2FS_COPY, uuid, blocks);
	} else if (fs == FS_BTRFS) {
		put_btrfs(head + BTRFS, uuid, blocks);
	}
}

static bool has(const u8 *field, const char *magic)
{
	return !memcmp(field, magic, strlen(magic));
}

bool is_mountable(const u8 *head)
{
	return (has(head + EXT4 + 0x38, EXT4_MAGIC) && head[EXT4 + 0x18] == 2 &&
		!head[EXT4 + 0x19] && !head[EXT4 + 0x63]) ||
	       (has(head + XFS, "XFSB") && !head[XFS + 216]) ||
	       (has(head + F2FS, F2FS_MAGIC) && head[F2FS + 20]) ||
	       (has(head + F2FS_COPY, F2FS_MAGIC) && head[F2FS_COPY + 20]) ||
	       (has(head + BTRFS + 0x40, BTRFS_MAGIC) && !head[BTRFS + 0xc3]);
}
