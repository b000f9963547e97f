/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A disk in memory with a volatile write cache, which can fail and can lose its
 * power. Its blocks are pages that never change, so a copy of it is cheap.
 */
#ifndef CFLRU_VOLATILE_DISK_H
#define CFLRU_VOLATILE_DISK_H

#include "journal/model.h"

#define HOME_BLOCKS 640U
#define HOME_SECTORS (HOME_BLOCKS * CFLRU_SECTORS_PER_BLOCK)
#define DISK_BLOCKS (HOME_BLOCKS + 768)
#define DISK_CACHE_BLOCKS 2048U

/* What watch() is given in place of a block. */
#define DISK_FLUSH U64_MAX

struct page {
	u8 data[CFLRU_BLOCK_SIZE];
	u64 hashes[CFLRU_SECTORS_PER_BLOCK];
	bool hashed;
};

struct image {
	struct page *blocks[DISK_BLOCKS];
};

enum {
	FAIL_HOME = BIT(0), /* writes and erasures */
	FAIL_HEAD = BIT(1), /* the writes of the sealer */
	FAIL_RECORDS = BIT(2),
	FAIL_FLUSHES = BIT(3),
	FAIL_READS = BIT(4),
	FAIL_ALL = BIT(5) - 1,
};

struct unflushed {
	struct page *page;
	u32 block;
	u8 sectors;
};

struct volatile_disk {
	struct model_device device;
	struct image current; /* what a read gives */
	struct image durable;
	struct unflushed cache[DISK_CACHE_BLOCKS];
	u32 nr_cached;
	u32 writes[DISK_BLOCKS];
	u64 random;

	/* Of the kinds of I/O in @failing, one in @fail_one_in fails. It may have taken effect. */
	u32 failing;
	u32 fail_one_in;
	u64 failures;

	/* Optional. Sees each write when the cache has it, and each flush before it is done. */
	void (*watch)(struct volatile_disk *disk, u64 block);
};

/* Pages come from one stack. Freeing gives back all since pages_in_use() was @count. */
u32 pages_in_use(void);
void pages_free(u32 count);

u64 sector_hash(const u8 *data);

void image_clear(struct image *image);
void image_read(const struct image *image, u64 block, void *data, u32 count);
void image_write(struct image *image, u64 block, const void *data, u32 count);
const u64 *image_hashes(const struct image *image, u64 block);

/* Writes a clean journal's header and its copy. */
void image_format(struct image *image, const struct cflru_journal_header *header);

void disk_init(struct volatile_disk *disk, const struct image *image, u64 seed);

/* One of the things that a power cut could leave now. The disk goes on as if there were none. */
void disk_cut_power(const struct volatile_disk *disk, u64 *random, struct image *image);

#endif
