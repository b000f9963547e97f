// SPDX-License-Identifier: GPL-2.0-only
#include "tests/support/unit.h"

#include "lib/random.h"
#include "volatile-disk.h"

#define MAX_PAGES 32768U

static struct page zero_page, *pages;
static u32 nr_pages;

u32 pages_in_use(void)
{
	return nr_pages;
}

void pages_free(u32 count)
{
	nr_pages = count;
}

/* Returns @old with @sectors from @data. */
static struct page *new_page(const struct page *old, u8 sectors, const u8 *data)
{
	struct page *page;
	size_t at;

	if (!pages)
		pages = malloc(MAX_PAGES * sizeof(*pages));
	assert_true(pages && nr_pages < MAX_PAGES);
	page = &pages[nr_pages++];
	page->hashed = false;
	memcpy(page->data, sectors == U8_MAX ? data : old->data, CFLRU_BLOCK_SIZE);
	for (at = 0; sectors != U8_MAX && sectors; at += CFLRU_SECTOR_SIZE, sectors >>= 1)
		if (sectors & 1)
			memcpy(page->data + at, data + at, CFLRU_SECTOR_SIZE);
	return page;
}

static void overlay(struct image *image, u32 block, u8 sectors, struct page *page)
{
	if (sectors == U8_MAX)
		image->blocks[block] = page;
	else if (sectors)
		image->blocks[block] = new_page(image->blocks[block], sectors, page->data);
}

/* The sanitizers would double the time of the whole test here. */
__attribute__((no_sanitize("address", "undefined"))) u64 sector_hash(const u8 *data)
{
	u64 word, hash = 0;
	size_t at;

	for (at = 0; at < CFLRU_SECTOR_SIZE; at += sizeof(word)) {
		__builtin_memcpy(&word, data + at, sizeof(word));
		hash = (hash ^ hash >> 29 ^ word) * 0x9e3779b97f4a7c15ULL;
	}
	return hash;
}

void image_clear(struct image *image)
{
	u32 block;

	for (block = 0; block < DISK_BLOCKS; block++)
		image->blocks[block] = &zero_page;
}

void image_read(const struct image *image, u64 block, void *data, u32 count)
{
	assert_in_range(block + count, 1, DISK_BLOCKS);
	for (; count; count--, data += CFLRU_BLOCK_SIZE)
		memcpy(data, image->blocks[block++]->data, CFLRU_BLOCK_SIZE);
}

void image_write(struct image *image, u64 block, const void *data, u32 count)
{
	assert_in_range(block + count, 1, DISK_BLOCKS);
	for (; count; count--, data += CFLRU_BLOCK_SIZE)
		image->blocks[block++] = new_page(NULL, U8_MAX, data);
}

const u64 *image_hashes(const struct image *image, u64 block)
{
	struct page *page = image->blocks[block];
	size_t i;

	for (i = 0; !page->hashed && i < CFLRU_SECTORS_PER_BLOCK; i++)
		page->hashes[i] = sector_hash(page->data + i * CFLRU_SECTOR_SIZE);
	page->hashed = true;
	return page->hashes;
}

void image_format(struct image *image, const struct cflru_journal_header *header)
{
	u8 block[CFLRU_BLOCK_SIZE];

	cflru_header_encode(header, block);
	image_write(image, header->start, block, 1);
	image_write(image, header->start + header->blocks - 1, block, 1);
}

static struct volatile_disk *disk_of(struct cflru_disk *disk)
{
	return container_of(disk, struct volatile_disk, device.disk);
}

static bool fails(struct volatile_disk *disk, u32 kind)
{
	if (!(disk->failing & kind) || cflru_random_below(&disk->random, disk->fail_one_in))
		return false;
	disk->failures++;
	return true;
}

static void watch(struct volatile_disk *disk, u64 block)
{
	if (disk->watch)
		disk->watch(disk, block);
}

enum outcome {
	ALL,
	NONE,
	WHOLE_BLOCKS,
	TORN,
	NEARLY_ALL,
	OUTCOMES,
};

/* The sectors of one block that get through, when writes are cut short with this @outcome. */
static u8 survivors(u64 *random, enum outcome outcome)
{
	switch (outcome) {
	case NONE:
		return 0;
	case WHOLE_BLOCKS:
		return cflru_random(random) & 1 ? U8_MAX : 0;
	case TORN:
		return cflru_random(random);
	case NEARLY_ALL:
		return cflru_random_below(random, 16) ? U8_MAX : cflru_random(random);
	default:
		return U8_MAX;
	}
}

static void empty_cache(struct volatile_disk *disk)
{
	disk->durable = disk->current;
	disk->nr_cached = 0;
}

static void take(struct volatile_disk *disk, u64 block, u8 sectors, const u8 *data)
{
	struct page *page = &zero_page;

	assert_in_range(block, 0, DISK_BLOCKS - 1);
	if (disk->nr_cached == DISK_CACHE_BLOCKS)
		empty_cache(disk);
	if (sectors != U8_MAX || data != zero_page.data)
		page = new_page(disk->current.blocks[block], sectors, data);
	disk->current.blocks[block] = page;
	disk->cache[disk->nr_cached++] = (struct unflushed){ page, block, sectors };
	disk->writes[block]++;
}

static void force_out(struct volatile_disk *disk, u64 block, u32 count)
{
	u32 i, kept = 0;

	for (i = 0; i < count; i++)
		disk->durable.blocks[block + i] = disk->current.blocks[block + i];
	for (i = 0; i < disk->nr_cached; i++)
		if (disk->cache[i].block - block >= count)
			disk->cache[kept++] = disk->cache[i];
	disk->nr_cached = kept;
}

static enum outcome outcome_of(struct volatile_disk *disk, bool failed)
{
	return failed ? cflru_random_below(&disk->random, OUTCOMES) : ALL;
}

static int read_blocks(struct cflru_disk *base, u64 block, void *data, u32 count)
{
	if (fails(disk_of(base), FAIL_READS)) {
		memset(data, 0xee, (size_t)count * CFLRU_BLOCK_SIZE);
		return -EIO;
	}
	image_read(&disk_of(base)->current, block, data, count);
	return 0;
}

static int write_blocks(struct cflru_disk *base, u64 block, const void *data, u32 count, bool fua)
{
	struct volatile_disk *disk = disk_of(base);
	bool failed = fails(disk,
			    block < HOME_BLOCKS + CFLRU_MARGIN_BLOCKS ? FAIL_HEAD : FAIL_RECORDS);
	enum outcome outcome = outcome_of(disk, failed);
	u32 i;

	assert_in_range(count, 1, CFLRU_RECORD_BLOCKS);
	for (i = 0; i < count; i++, data += CFLRU_BLOCK_SIZE)
		take(disk, block + i, survivors(&disk->random, outcome), data);
	watch(disk, block);
	if (fua && (!failed || cflru_random(&disk->random) & 1))
		force_out(disk, block, count);
	return failed ? -EIO : 0;
}

static int flush(struct cflru_disk *base)
{
	struct volatile_disk *disk = disk_of(base);
	bool failed = fails(disk, FAIL_FLUSHES);

	watch(disk, DISK_FLUSH);
	if (!failed || cflru_random(&disk->random) & 1)
		empty_cache(disk);
	return failed ? -EIO : 0;
}

static int write_home(struct model_device *device, u64 block, u8 sectors, const u8 *data)
{
	struct volatile_disk *disk = disk_of(&device->disk);
	bool failed = fails(disk, FAIL_HOME);

	assert_in_range(block, 0, HOME_BLOCKS - 1);
	take(disk, block, sectors & survivors(&disk->random, outcome_of(disk, failed)), data);
	watch(disk, block);
	return failed ? -EIO : 0;
}

/* A discard gives zeroes too, which leaves the cache no excuse. */
static int erase(struct model_device *device, u64 sector, u64 count, bool discard __always_unused)
{
	struct volatile_disk *disk = disk_of(&device->disk);
	bool failed = fails(disk, FAIL_HOME);
	enum outcome outcome = outcome_of(disk, failed);
	u64 block = 0;

	assert_in_range(sector + count, 1, HOME_SECTORS);
	while (count) {
		u32 offset = sector % CFLRU_SECTORS_PER_BLOCK;
		u32 part = min_t(u64, count, CFLRU_SECTORS_PER_BLOCK - offset);

		block = sector / CFLRU_SECTORS_PER_BLOCK;
		take(disk, block, (BIT(part) - 1) << offset & survivors(&disk->random, outcome),
		     zero_page.data);
		sector += part;
		count -= part;
	}
	watch(disk, block);
	return failed ? -EIO : 0;
}

void disk_init(struct volatile_disk *disk, const struct image *image, u64 seed)
{
	memset(disk, 0, sizeof(*disk));
	disk->device.disk.read = read_blocks;
	disk->device.disk.write = write_blocks;
	disk->device.disk.flush = flush;
	disk->device.write = write_home;
	disk->device.erase = erase;
	disk->current = *image;
	disk->durable = *image;
	disk->random = seed;
}

/* Home and the journal fare differently, so that often all of one lands and none of the other. */
void disk_cut_power(const struct volatile_disk *disk, u64 *random, struct image *image)
{
	enum outcome home = cflru_random_below(random, OUTCOMES);
	enum outcome journal = cflru_random_below(random, OUTCOMES);
	const struct unflushed *write;

	*image = disk->durable;
	for (write = disk->cache; write < disk->cache + disk->nr_cached; write++) {
		u8 sectors = survivors(random, write->block < HOME_BLOCKS ? home : journal);

		overlay(image, write->block, write->sectors & sectors, write->page);
	}
}
