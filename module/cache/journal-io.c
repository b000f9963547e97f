// SPDX-License-Identifier: GPL-2.0-only
#include <linux/highmem.h>

#include "journal-io.h"
#include "transfer.h"

static struct cflru_cache_journal *journal_of(struct cflru_disk *disk)
{
	return container_of(disk, struct cflru_cache_journal, disk);
}

/* Between the first @count blocks of the pages and the device. */
static int transfer(struct cflru_cache_journal *journal, blk_opf_t opf, u64 block, u32 count)
{
	struct cflru_cache *cache = journal->cache;
	u32 done, size = count * CFLRU_BLOCK_SIZE;
	struct bio bio;
	int r;

	bio_init(&bio, cache->dev->bdev, journal->vectors, CFLRU_JOURNAL_PAGES, opf | REQ_SYNC);
	bio.bi_iter.bi_sector = cache->start + (block << CFLRU_SECTOR_BITS);
	for (done = 0; done < size; done += PAGE_SIZE)
		__bio_add_page(&bio, journal->pages[done / PAGE_SIZE],
			       min_t(u32, size - done, PAGE_SIZE), 0);
	r = cflru_submit_and_wait(cache, &bio);
	bio_uninit(&bio);
	return r;
}

static int read_blocks(struct cflru_disk *disk, u64 block, void *data, u32 count)
{
	struct cflru_cache_journal *journal = journal_of(disk);
	u32 done, size = count * CFLRU_BLOCK_SIZE;
	int r = transfer(journal, REQ_OP_READ, block, count);

	for (done = 0; done < size && !r; done += PAGE_SIZE)
		memcpy_from_page(data + done, journal->pages[done / PAGE_SIZE], 0,
				 min_t(u32, size - done, PAGE_SIZE));
	return r;
}

static int write_blocks(struct cflru_disk *disk, u64 block, const void *data, u32 count, bool fua)
{
	struct cflru_cache_journal *journal = journal_of(disk);
	struct cflru_cache *cache = journal->cache;
	u32 done, size = count * CFLRU_BLOCK_SIZE;
	int r;

	for (done = 0; done < size; done += PAGE_SIZE)
		memcpy_to_page(journal->pages[done / PAGE_SIZE], 0, data + done,
			       min_t(u32, size - done, PAGE_SIZE));
	r = transfer(journal, fua ? REQ_OP_WRITE | REQ_FUA : REQ_OP_WRITE, block, count);
	if (r)
		return r;

	spin_lock_irq(&cache->lock);
	cache->counters.writebacks += count;
	cache->counters.journal_writes += count;
	spin_unlock_irq(&cache->lock);
	return 0;
}

/* Never in one bio with a write: a device-mapper device below could drop the flush's error. */
static int flush(struct cflru_disk *disk)
{
	return cflru_submit_flush(journal_of(disk)->cache);
}

int cflru_journal_io_init(struct cflru_cache_journal *journal)
{
	u32 i;

	journal->disk = (struct cflru_disk){
		.read = read_blocks,
		.write = write_blocks,
		.flush = flush,
	};
	for (i = 0; i < CFLRU_JOURNAL_PAGES; i++) {
		journal->pages[i] = alloc_page(CFLRU_GFP);
		if (!journal->pages[i])
			return -ENOMEM;
	}
	return 0;
}

void cflru_journal_io_exit(struct cflru_cache_journal *journal)
{
	u32 i;

	for (i = 0; i < CFLRU_JOURNAL_PAGES && journal->pages[i]; i++)
		__free_page(journal->pages[i]);
}
