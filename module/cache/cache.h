/* SPDX-License-Identifier: GPL-2.0-only */
/**
 * DOC: Locks and states of the cflru target
 *
 * The directory says which block is in which slot. Each slot has a buffer: the
 * data, a mask of the sectors that are valid, and a state that says who is
 * using it.
 *
 *	state		who				shuts out
 *	readers > 0	copies out for a read		writes, fills
 *	COMMIT		a commit records it		writes, fills
 *	COPY_IN		copies in for a write		all, and delays a WRITE
 *	FILL		reads the invalid sectors	all, and delays a WRITE
 *	WRITE		a write-back, from its order	writes, fills
 *			until its completion
 *
 * So a buffer does not change while it is written, and no two writes of a block
 * are in flight together. A slot that is not resident is freed as soon as it is
 * idle and clean. Whatever is not on the device yet is dirty in the directory,
 * or in state WRITE.
 *
 * cache->lock guards the directory, the buffers' states, the lists and the
 * counters. Completions take it, so interrupts are off. Only the journal's head is
 * copied under it. A bio that cannot go on is parked, and a worker takes it up again.
 * It keeps no buffer but those of the I/O that it has sent, so nothing waits
 * for a parked bio, and map() waits for nothing but the bio pools.
 *
 * cache->slow_lock lets one thing at a time wait for write-backs: a flush, the
 * clearing of a range, a change of settings, a suspend. It nests outside
 * cache->lock. Reads and writes that go through buffers never need it.
 * cache->config and cache->suspended change under both, so either suffices to
 * read them.
 *
 * With a journal, writes also wait for a buffer that a commit has frozen. A
 * commit is not counted among the readers: it may wait for the device, and reads
 * queue behind a write that waits for readers. journal->commit_lock lets one
 * commit run at a time, and nests between the two locks above. cache->journalling
 * changes under all three, except in a suspended cache that is being replaced.
 */
#ifndef CFLRU_CACHE_H
#define CFLRU_CACHE_H

#include <linux/bio.h>
#include <linux/device-mapper.h>
#include <linux/notifier.h>
#include <linux/workqueue.h>

#include "../directory/config.h"
#include "../directory/directory.h"
#include "../dm/debugfs.h"
#include "latency.h"

#define DM_MSG_PREFIX "cflru"

#define CFLRU_ALL_SECTORS ((u8)GENMASK(CFLRU_SECTORS_PER_BLOCK - 1, 0))
#define CFLRU_BLOCKS_PER_PAGE (PAGE_SIZE / CFLRU_BLOCK_SIZE)

#define CFLRU_WAIT_LISTS 64

enum {
	CFLRU_COPY_IN = BIT(0),
	CFLRU_FILL = BIT(1),
	CFLRU_WRITE = BIT(2),
	CFLRU_EPOCH = BIT(3), /* which of cache->writing[] counts the WRITE */
	CFLRU_FAILED = BIT(4), /* the last write-back failed */
	CFLRU_WAITERS = BIT(5),
	CFLRU_AGAIN = BIT(6), /* ordered once more during the WRITE, to fill a hole in a cluster */
	CFLRU_COMMIT = BIT(7),
};

struct cflru_buffer {
	u32 next; /* in the write queue or in a run; belongs to the FILL or WRITE */
	u32 dirtied; /* when, in seconds */
	u16 readers;
	u8 valid;
	u8 state;
};

/* Buffers linked by their next fields. */
struct cflru_chain {
	u32 first;
	u32 last;
	u32 count;
};

/* Blocks that no bio may enter the cache for, while something goes on beneath it. */
struct cflru_range {
	struct list_head list;
	u64 first;
	u64 last;
};

struct cflru_counters {
	u64 writebacks;
	u64 flush_writebacks;
	u64 flushes;
	u64 errors;
	u64 journal_writes;
};

/* What has become of the backing device since the table was loaded, from best to worst. */
enum cflru_device_state {
	CFLRU_DEVICE_OK,
	CFLRU_DEVICE_GROWN,
	CFLRU_DEVICE_READ_ONLY,
	CFLRU_DEVICE_SHRUNK,
	CFLRU_DEVICE_REPLACED, /* this and the rest are for good */
	CFLRU_DEVICE_GONE,
	CFLRU_DEVICE_CONFLICT, /* it does not hold what the cache knows of its journal */
};

/* The backing device as it was when the table was loaded. */
struct cflru_medium {
	u64 diskseq;
	sector_t sectors;
	bool conflict;
	enum cflru_device_state announced;
};

struct cflru_cache {
	struct dm_target *ti;
	struct dm_dev *dev;
	sector_t start;
	bool read_only;
	struct cflru_medium medium;
	struct cflru_cache_journal *journal; /* NULL if the table had none */

	struct cflru_buffer *buffers;
	struct page **pages;
	struct cflru_arena arena;

	spinlock_t lock; /* see above */
	struct cflru_config config;
	bool suspended;
	bool journalling; /* the journal is in use, and not at rest */
	bool power_going; /* shutdown or sleep: nothing may stay dirty, whatever the mode */
	struct list_head ranges;
	unsigned int nr_ranges;
	struct cflru_counters counters;

	/* Write-backs. */
	struct cflru_chain write_queue;
	u32 writing[2]; /* buffers in state WRITE, by the epoch of their order */
	bool epoch;
	u32 failed; /* buffers in state FAILED */
	u64 write_failures; /* unlike the counters, never reset */
	unsigned long retry_delay;
	unsigned long close_delay; /* while drains after the last close fail, and otherwise 0 */
	bool age_armed;
	bool flush_failed; /* the last flush from above did */
	bool unflushed; /* the device has been written since its last flush */

	/* Parked bios. */
	struct bio_list ready;
	struct bio_list need_slot[2]; /* reads, writes */
	bool writes_turn;
	struct bio_list need_range;
	struct bio_list need_buffer[CFLRU_WAIT_LISTS];
	struct bio_list flushes;
	struct bio_list bypasses;

	struct cflru_dir dir;

	struct mutex slow_lock; /* see above */
	wait_queue_head_t slow_wait;
	u64 *batch;
	bool reviving; /* a worker is to start or rest the journal */
	bool lost; /* a reload lost dirty blocks, and no flush has reported it */
	bool just_lost; /* the last flush reported it */

	/* Nothing on io_wq waits for other work. slow_wq waits for io_wq. */
	struct workqueue_struct *io_wq;
	struct work_struct ready_work;
	struct delayed_work write_work;
	struct workqueue_struct *slow_wq;
	struct work_struct flush_work;
	struct work_struct bypass_work;
	struct delayed_work age_work;
	struct delayed_work retry_work;
	struct work_struct event_work;

	struct bio_set transfer_bios;
	struct bio_set plain_bios;

	atomic64_t bytes_in;
	struct cflru_latency latency;
	struct cflru_debugfs debugfs;
	struct notifier_block reboot_notifier;
	struct notifier_block pm_notifier;
	struct list_head registry;
};

static inline const char *cflru_name(const struct cflru_cache *cache)
{
	return dm_table_device_name(cache->ti->table);
}

static inline struct cflru_cache *cflru_dir_cache(const struct cflru_dir *dir)
{
	return container_of(dir, struct cflru_cache, dir);
}

static inline u32 cflru_reserve(const struct cflru_cache *cache)
{
	return cache->dir.slots.count - cache->config.params.capacity;
}

static inline u32 cflru_nr_writing(const struct cflru_cache *cache)
{
	return cache->writing[0] + cache->writing[1];
}

/* Whether flushes and FUA are acknowledged without being acted on. */
static inline bool cflru_is_unsafe(const struct cflru_cache *cache)
{
	return cache->config.mode == CFLRU_UNSAFE && !cache->power_going && !cache->journalling;
}

#endif
