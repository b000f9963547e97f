// SPDX-License-Identifier: GPL-2.0-only
#include <linux/blkdev.h>

#include "attach.h"
#include "codec.h"
#include "commit.h"
#include "journal-io.h"
#include "registry.h"

static int check_place(const struct cflru_cache *cache, struct cflru_error *error)
{
	sector_t sector = cache->config.journal, size = bdev_nr_sectors(cache->dev->bdev);
	sector_t end = cache->start + cache->ti->len;
	u32 least = CFLRU_HEAD_BLOCKS * CFLRU_SECTORS_PER_BLOCK;

	if (!CFLRU_HAVE_CODEC)
		return cflru_refuse(error, "A journal needs CONFIG_ZSTD_COMPRESS and CONFIG_CRC32");
	if (sector < end || sector + CFLRU_SECTORS_PER_BLOCK > size)
		return cflru_refuse(error,
				    "Invalid journal '%llu': expected a sector in %llu to %llu",
				    sector, end, size - 1);
	if (!IS_ALIGNED(sector - cache->start, CFLRU_SECTORS_PER_BLOCK))
		return cflru_refuse(error, "Invalid journal '%llu': it begins inside a block",
				    sector);
	if (cache->ti->len < least)
		return cflru_refuse(error, "The journal '%llu' needs a length of %u or more",
				    sector, least);
	return 0;
}

static int read_header(struct cflru_cache_journal *journal, u64 start, struct cflru_error *error)
{
	void *block = kmalloc(CFLRU_BLOCK_SIZE, GFP_KERNEL);
	int r = block ? journal->disk.read(&journal->disk, start, block, 1) : -ENOMEM;

	if (r)
		cflru_refuse(error, "Cannot read the journal's header: error %d", r);
	else if (cflru_header_decode(block, &journal->header, error))
		r = -EINVAL;
	kfree(block);
	return r;
}

static int find_header(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_journal_header *header = &cache->journal->header;
	sector_t sector = cache->config.journal;
	u64 start = (sector - cache->start) >> CFLRU_SECTOR_BITS;
	struct cflru_error cause;
	int r;

	if (cflru_find_journal_in_use(cache, header))
		return 0;

	r = read_header(cache->journal, start, &cause);
	if (r) {
		cflru_refuse(error, "%.120s at sector '%llu'; see 'cflructl journal info'",
			     cause.text, sector);
		return r;
	}
	if (header->start != start)
		return cflru_refuse(error,
				    "The journal '%llu' is for what begins %llu sectors before",
				    sector, header->start << CFLRU_SECTOR_BITS);
	if (sector + ((u64)header->blocks << CFLRU_SECTOR_BITS) > bdev_nr_sectors(cache->dev->bdev))
		return cflru_refuse(error,
				    "The journal '%llu' has %u blocks, and the device ends first",
				    sector, header->blocks);
	return 0;
}

int cflru_attach_journal(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_cache_journal *journal;

	if (!cache->config.journal)
		return 0;
	if (check_place(cache, error))
		return -EINVAL;

	/* Commits flush only what they know of, so the device is flushed at the start. */
	cache->unflushed = true;

	journal = kzalloc(sizeof(*journal), GFP_KERNEL);
	if (journal) {
		cache->journal = journal;
		journal->cache = cache;
		mutex_init(&journal->commit_lock);
		INIT_DELAYED_WORK(&journal->work, cflru_commit_work);
	}
	if (!journal || cflru_journal_io_init(journal)) {
		cflru_refuse(error, "Not enough memory for the journal");
		return -ENOMEM;
	}
	return find_header(cache, error);
}

int cflru_allocate_journal(struct cflru_cache *cache)
{
	struct cflru_cache_journal *journal = cache->journal;

	if (!journal)
		return 0;
	journal->wq = alloc_ordered_workqueue("cflru-commit/%s", WQ_MEM_RECLAIM, cflru_name(cache));
	if (!journal->wq)
		return -ENOMEM;
	return cflru_journal_init(&journal->core, &cflru_commit_ops, &journal->disk,
				  &journal->header, &cache->dir.slots);
}

int cflru_examine_journal(struct cflru_cache *cache, struct cflru_error *error)
{
	struct cflru_journal_header in_use;

	/* The table that has it now is the one that has sealed the device. */
	if (!cache->journal || cflru_find_journal_in_use(cache, &in_use))
		return 0;
	return cflru_sealer_load(&cache->journal->core.sealer, error);
}

void cflru_detach_journal(struct cflru_cache *cache)
{
	struct cflru_cache_journal *journal = cache->journal;

	if (!journal)
		return;
	if (journal->wq) {
		cancel_delayed_work_sync(&journal->work);
		destroy_workqueue(journal->wq);
	}
	cflru_journal_exit(&journal->core);
	cflru_journal_io_exit(journal);
	mutex_destroy(&journal->commit_lock);
	kfree(journal);
	cache->journal = NULL;
}
