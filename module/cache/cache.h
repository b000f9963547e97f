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
 * counters. Completions take it, so interrupts are off. Data is never copied
 * under it. A bio that cannot go on is parked, and a worker takes it up again.
 * It keeps no buffer but those of the I/O that it has sent, so nothing waits
 * for a parked bio, and map() waits for nothing but the bio pools.
 *
 * cache->slow_lock lets one thing at a time wait for write-backs: a flush, the
 * clearing of a range, a change of settings, a suspend. It nests outside
 * cache->lock. Reads and writes that go through buffers never need it.
 * cache->config and cache->suspended change under both, so either suffices to
 * read them.
 */
#ifndef CFLRU_CACHE_H
#define CFLRU_CACHE_H

#include <linux/bio.h>
#include <linux/device-mapper.h>
#include <linux/notifier.h>
#include <linux/workqueue.h>

#include "../directory/config.h"
#include "../dm/debugfs.h"
#include "../policy/policy.h"
#include "latency.h"

#define DM_MSG_PREFIX "cflru"

#define CFLRU_SECTOR_BITS (CFLRU_BLOCK_SHIFT - SECTOR_SHIFT)
#define CFLRU_BLOCK_SECTORS (CFLRU_BLOCK_SIZE >> SECTOR_SHIFT)
#define CFLRU_ALL_SECTORS ((u8)GENMASK(CFLRU_BLOCK_SECTORS - 1, 0))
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
};

struct cflru_cache {
	struct dm_target *ti;
	struct dm_dev *dev;
	sector_t start;
	bool read_only;

	struct cflru_buffer *buffers;
	struct page **pages;
	struct cflru_arena arena;

	spinlock_t lock; /* see above */
	struct cflru_config config;
	bool suspended;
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
	bool age_armed;
	bool unflushed; /* the device has been written since its last flush */

	/* Parked bios. */
	struct bio_list ready;
	struct bio_list need_slot[2]; /* reads, writes */
	bool writes_turn;
	struct bio_list need_range;
	struct bio_list need_buffer[CFLRU_WAIT_LISTS];
	struct bio_list flushes;
	struct bio_list direct;

	struct cflru_dir dir;

	struct mutex slow_lock; /* see above */
	wait_queue_head_t slow_wait;
	u64 *batch;
	bool lost; /* a reload lost dirty blocks, and no flush has reported it */

	/* Nothing on io_wq waits for other work. slow_wq waits for io_wq. */
	struct workqueue_struct *io_wq;
	struct work_struct ready_work;
	struct delayed_work write_work;
	struct workqueue_struct *slow_wq;
	struct work_struct flush_work;
	struct work_struct direct_work;
	struct delayed_work age_work;
	struct delayed_work retry_work;
	struct work_struct event_work;

	struct bio_set transfer_bios;
	struct bio_set plain_bios;

	struct cflru_latency latency;
	struct cflru_debugfs debugfs;
	struct notifier_block reboot_notifier;
	struct notifier_block pm_notifier;
	struct list_head registry;
};

/* One for each bio from above. */
struct cflru_io {
	struct cflru_cache *cache;
	struct bvec_iter iter; /* what is left to do; sectors count from the target's start */
	atomic_t pending; /* 1 until nothing is left, and 1 for each bio below */
	blk_status_t status;
	u64 start_ns; /* 0 unless it is timed */
	struct cflru_range range;
};

/* Neighbouring buffers that go to or from the device together. */
struct cflru_run {
	struct cflru_chain chain;
	u8 sectors; /* of each buffer; if not all, there is only one buffer */
	blk_opf_t opf;
	struct cflru_io *io; /* that waits for it, or NULL */
	struct bvec_iter iter; /* where in that bio a fill belongs */
};

static inline struct bio *cflru_io_bio(struct cflru_io *io)
{
	return dm_bio_from_per_bio_data(io, sizeof(*io));
}

static inline struct cflru_io *cflru_bio_io(struct bio *bio)
{
	return dm_per_bio_data(bio, sizeof(struct cflru_io));
}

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
	return cache->dir.nr_slots - cache->config.params.capacity;
}

static inline u32 cflru_nr_writing(const struct cflru_cache *cache)
{
	return cache->writing[0] + cache->writing[1];
}

/* Whether flushes and FUA are acknowledged without being acted on. */
static inline bool cflru_is_unsafe(const struct cflru_cache *cache)
{
	return cache->config.mode == CFLRU_UNSAFE && !cache->power_going;
}

static inline void cflru_chain_add(struct cflru_cache *cache, struct cflru_chain *chain, u32 slot)
{
	if (chain->count++)
		cache->buffers[chain->last].next = slot;
	else
		chain->first = slot;
	chain->last = slot;
}

static inline u32 cflru_chain_pop(struct cflru_cache *cache, struct cflru_chain *chain)
{
	u32 slot = chain->first;

	chain->first = cache->buffers[slot].next;
	chain->count--;
	return slot;
}

/*
 * Whether @sectors of @slot can join @run. A block that has failed goes alone,
 * so that one bad sector does not keep its neighbours from the device.
 */
static inline bool cflru_run_takes(const struct cflru_cache *cache, const struct cflru_run *run,
				   u32 slot, u8 sectors)
{
	const struct cflru_buffer *buffers = cache->buffers;
	u32 last = run->chain.last;

	if (!run->chain.count)
		return true;
	if (run->chain.count == BIO_MAX_VECS || (run->sectors & sectors) != CFLRU_ALL_SECTORS)
		return false;
	if ((READ_ONCE(buffers[slot].state) | READ_ONCE(buffers[last].state)) & CFLRU_FAILED)
		return false;
	return cflru_dir_block(&cache->dir, slot) == cflru_dir_block(&cache->dir, last) + 1;
}

/* main.c */
void cflru_default_params(struct cflru_params *params);

/* target.c */
extern struct target_type cflru_cache_target;

/* io.c */
int cflru_map(struct dm_target *ti, struct bio *bio);
void cflru_io_put(struct cflru_io *io, blk_status_t status);
void cflru_ready_work(struct work_struct *work);

/* transfer.c */
int cflru_transfers_init(struct cflru_cache *cache);
void cflru_transfers_exit(struct cflru_cache *cache);
void cflru_run_submit(struct cflru_cache *cache, struct cflru_run *run);
void cflru_submit_clone(struct cflru_io *io, const struct bvec_iter *iter, bio_end_io_t *end_io);

/* writeback.c */
void cflru_order_write(struct cflru_dir *dir, u32 slot);
void cflru_queue_write(struct cflru_cache *cache, u32 slot);
void cflru_hurry_writes(struct cflru_cache *cache);
void cflru_write_work(struct work_struct *work);
void cflru_writes_done(struct cflru_cache *cache, struct cflru_chain chain, blk_status_t status);
void cflru_mark_failed(struct cflru_cache *cache, u32 slot);
void cflru_clear_failed(struct cflru_cache *cache, u32 slot);
void cflru_count_errors(struct cflru_cache *cache, u32 count);
void cflru_event_work(struct work_struct *work);

/* flush.c */
void cflru_map_flush(struct cflru_io *io);
void cflru_flush_work(struct work_struct *work);
int cflru_drain(struct cflru_cache *cache, bool interruptible);
void cflru_arm_age(struct cflru_cache *cache);
void cflru_age_work(struct work_struct *work);
void cflru_arm_retry(struct cflru_cache *cache);
void cflru_retry_work(struct work_struct *work);

/* range.c */
void cflru_range_lock(struct cflru_cache *cache, struct cflru_range *range);
void cflru_range_unlock(struct cflru_cache *cache, struct cflru_range *range);
bool cflru_range_covers(const struct cflru_cache *cache, u64 block);
int cflru_range_clear(struct cflru_cache *cache, const struct cflru_range *range, u64 junk_first,
		      u64 junk_end);

/* direct.c */
void cflru_queue_direct(struct cflru_io *io);
void cflru_direct_work(struct work_struct *work);
void cflru_read_direct(struct cflru_io *io, unsigned int bytes);
bool cflru_map_stream(struct cflru_io *io);

/* control.c */
int cflru_message(struct dm_target *ti, unsigned int argc, char **argv, char *result,
		  unsigned int maxlen);
int cflru_empty(struct cflru_cache *cache);
void cflru_warn_if_unsafe(const struct cflru_cache *cache);

/* stats.c */
extern const struct cflru_debugfs_file cflru_cache_files[];
void cflru_status(struct dm_target *ti, status_type_t type, unsigned int flags, char *result,
		  unsigned int maxlen);
void cflru_reset_stats(struct cflru_cache *cache);

/* power.c */
void cflru_power_register(struct cflru_cache *cache);
void cflru_power_unregister(struct cflru_cache *cache);

/* registry.c */
int cflru_register(struct cflru_cache *cache, struct cflru_error *error);
void cflru_unregister(struct cflru_cache *cache);
void cflru_inherit(struct cflru_cache *cache);

#endif
