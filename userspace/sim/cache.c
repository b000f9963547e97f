// SPDX-License-Identifier: GPL-2.0-only
#include <time.h>

#include "cache.h"
#include "cli/error.h"
#include "journalled.h"
#include "opt.h"

/* A policy that may decline a block remembers at least capacity / SHORTEST_HISTORY blocks. */
#define SHORTEST_HISTORY 10

#define MAX_RESERVE 65536U

static void write_block(struct sim_cache *cache, u64 block)
{
	cache->writebacks++;
	if (cache->flash.nand)
		sim_flash_write(&cache->flash, block);
}

static void write_back(struct cflru_dir *dir, u32 slot)
{
	write_block(container_of(dir, struct sim_cache, dir), cflru_dir_block(dir, slot));
}

/*
 * All caches that hold the whole trace give the same counts, so a huge one is
 * simulated at the smallest such size, which saves memory.
 */
static u32 useful_capacity(const struct sim_cache *cache, const struct sim_input *input)
{
	u64 enough = input->survey.distinct + 1;

	if (input->trace)
		return cache->capacity;
	if (cache->spec->kind == SIM_KERNEL && cache->spec->config.params.policy->miss)
		enough *= SHORTEST_HISTORY;
	return min_t(u64, cache->capacity, enough);
}

/*
 * The number of spare slots. One would do, and no count depends on it. But the
 * index has a bucket for each slot, so more slots make its chains shorter and
 * a small cache faster to simulate.
 */
static u32 reserve_for(u32 capacity)
{
	return min(7 * capacity, MAX_RESERVE);
}

int sim_cache_start(struct sim_cache *cache, const struct sim_input *input)
{
	const struct sim_nand *nand = input->options->nand;
	const struct sim_spec *spec = cache->spec;
	struct cflru_params params = spec->config.params;

	if (nand && spec->kind != SIM_FLOOR) {
		params.erase_size = cflru_nand_erase_size(&nand->config);
		if (sim_flash_init(&cache->flash, input, spec->journal_blocks))
			return EXIT_FAILURE;
	}
	if (spec->kind == SIM_UNCACHED)
		return 0;

	params.capacity = useful_capacity(cache, input);
	if (spec->whole_history)
		params.history = min_t(u64, input->survey.distinct + 1, CFLRU_MAX_HISTORY);
	if (spec->journal_blocks)
		return sim_journalled_start(cache, input, &params);
	if (cflru_dir_init(&cache->dir, &params, reserve_for(params.capacity), write_back))
		return fail(EXIT_FAILURE, "not enough memory to simulate %s with %u blocks",
			    spec->text, cache->capacity);
	cache->dir.sequential_cutoff = spec->config.sequential_cutoff;
	if (cache->future)
		sim_opt_foresee(cache->dir.policy, cache->future, spec->pieces, spec->bypass);
	return 0;
}

static void reference_uncached(struct sim_cache *cache, u64 block, enum sim_op op)
{
	if (op == SIM_READ) {
		cache->dir.counters.read_misses++;
		if (cache->flash.nand)
			sim_flash_read(&cache->flash, block);
	} else {
		cache->dir.counters.write_misses++;
		write_block(cache, block);
	}
}

static void reference(struct sim_cache *cache, u64 block, enum sim_op op)
{
	struct cflru_dir *dir = &cache->dir;
	u32 slot = cflru_dir_find(dir, block), gone;

	if (slot == CFLRU_NONE) {
		slot = cflru_dir_claim(dir, block);
		if (cache->flash.nand && op == SIM_READ)
			sim_flash_read(&cache->flash, block);
	}
	gone = cflru_dir_reference(dir, slot, op != SIM_READ);
	if (unlikely(op == SIM_WRITE_FUA) && cflru_dir_is_dirty(dir, slot)) {
		cflru_dir_write_slot(dir, slot);
		cache->flush_writebacks++;
	}
	if (gone != CFLRU_NONE)
		cflru_dir_release(dir, gone);
}

static void drain(struct sim_cache *cache)
{
	struct cflru_dir *dir = &cache->dir;
	u64 blocks[CFLRU_FLUSH_BATCH];

	while (dir->slots.dirty.count) {
		u32 count = cflru_dir_collect_dirty(dir, blocks, ARRAY_SIZE(blocks), NULL), i;

		cflru_sort_blocks(blocks, count);
		for (i = 0; i < count; i++)
			cflru_dir_flush_block(dir, blocks[i]);
	}
	if (cache->flash.nand)
		cflru_nand_flush(cache->flash.nand);
}

static void flush(struct sim_cache *cache)
{
	u64 before = cache->writebacks;

	drain(cache);
	cache->flush_writebacks += cache->writebacks - before;
}

static void discard(struct sim_cache *cache, const struct sim_event *event)
{
	struct cflru_dir_walk walk = { event->block, event->block + event->count - 1, 0 };
	struct cflru_dir *dir = &cache->dir;
	u32 slot;

	while (dir->resident && cflru_dir_walk_step(dir, &walk, &slot)) {
		if (slot == CFLRU_NONE)
			continue;
		if (event->op == SIM_DISCARD_PART && cflru_dir_is_dirty(dir, slot))
			cflru_dir_write_slot(dir, slot);
		cflru_dir_forget(dir, slot);
		cflru_dir_release(dir, slot);
	}
	if (cache->flash.nand && event->op == SIM_DISCARD)
		sim_flash_trim(&cache->flash, event->block, event->count);
}

static u64 thread_time(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static void feed(struct sim_cache *cache, const struct sim_event *events, size_t count)
{
	/* The half of the floor that counts writes sees no reads. */
	u32 first_op = cache->future && cache->future->gain == SIM_GAIN_WRITE ? SIM_WRITE :
										SIM_READ;
	bool uncached = cache->spec->kind == SIM_UNCACHED;
	const struct sim_event *event;
	u32 i;

	for (event = events; event < events + count; event++) {
		if (unlikely(event->op == SIM_FLUSH))
			flush(cache);
		else if (unlikely(event->op == SIM_CLOCK))
			continue;
		else if (unlikely(!sim_is_reference(event)))
			discard(cache, event);
		else if (unlikely(uncached))
			for (i = 0; i < event->count; i++)
				reference_uncached(cache, event->block + i, event->op);
		else if (event->op >= first_op)
			for (i = 0; i < event->count; i++)
				reference(cache, event->block + i, event->op);
	}
}

int sim_cache_feed(struct sim_cache *cache, const struct sim_event *events, size_t count)
{
	u64 start = thread_time();
	int status = 0;

	if (cache->journalled)
		status = sim_journalled_feed(cache, events, count);
	else
		feed(cache, events, count);
	cache->cpu_ns += thread_time() - start;
	return status;
}

bool sim_cache_is_beaten(const struct sim_cache *cache)
{
	const struct cflru_nand *nand = cache->flash.nand;

	return cache->busy_limit &&
	       (nand ? cflru_nand_counters(nand) : &cache->nand)->busy_ns > cache->busy_limit;
}

void sim_cache_stop(struct sim_cache *cache)
{
	if (cache->journalled)
		sim_journalled_stop(cache);
	if (!sim_cache_is_beaten(cache))
		drain(cache);
	cflru_dir_exit(&cache->dir);
	if (cache->flash.nand) {
		cache->nand = *cflru_nand_counters(cache->flash.nand);
		cflru_nand_destroy(cache->flash.nand);
		cache->flash.nand = NULL;
	}
}
