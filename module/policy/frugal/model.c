// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Classes and the clock
 *
 * A block waits for two things: for a read, since it was last used, and for a
 * rewrite, since it was last written. The two are timed and learnt apart, so a
 * read in between hides no rewrite. Each wait has a class, made of
 *
 * - how often the block has been used;
 * - how far into a sequential run it came, which tells metadata from bulk data;
 * - how often its region sees repeats, which tells a journal or a database from
 *   a file that is written once, even for a block that was never seen before;
 * - for a read, whether the last use was one: much that is written is never read.
 *
 * The clock counts misses, since only they compete for room. So ages scale with
 * the capacity whatever the hit ratio, and an idle cache forgets nothing.
 */
#include "model.h"

/* As many misses as the cache has blocks take this many ticks, or fewer if it is small. */
#define TICKS_PER_CAPACITY 64

/* One curve is worked out anew in this many misses, a power of two. */
#define MISSES_PER_LESSON 8

/* A curve remembers four full histories of its blocks, and enough in a small cache too. */
#define MEMORY_CAPACITIES (4 * FRUGAL_WAYS)
#define MIN_MEMORY BIT(15)
#define MAX_MEMORY BIT(30)

/* A region is 1 MiB. */
#define REGION_SHIFT 8
#define MIN_REGIONS 1024U

static void fill_bins(u8 *bins)
{
	u32 bin;

	for (bin = 0; bin < FRUGAL_BINS; bin++) {
		memset(bins, bin, frugal_bin_width(bin));
		bins += frugal_bin_width(bin);
	}
}

int cflru_frugal_model_init(struct frugal_model *model, struct cflru_arena *arena, u32 capacity)
{
	u32 i;

	fill_bins(model->bins);
	model->now = FRUGAL_MAX_AGE + 1; /* so that no block seems to have been flushed */
	model->misses_per_tick = DIV_ROUND_UP(capacity, TICKS_PER_CAPACITY);
	model->memory = clamp_t(u64, (u64)capacity * MEMORY_CAPACITIES, MIN_MEMORY, MAX_MEMORY);
	model->nr_regions = max(capacity, MIN_REGIONS);
	model->misses_to_tick = model->misses_per_tick;
	model->census_ticks = capacity / model->misses_per_tick;
	model->curves = cflru_arena_alloc(arena, FRUGAL_CURVES, sizeof(*model->curves));
	model->repeats = cflru_arena_alloc(arena, model->nr_regions, sizeof(*model->repeats));
	if (!model->curves || !model->repeats)
		return -ENOMEM;

	cflru_frugal_learn(model->curves, model->census_ticks, model->memory);
	for (i = 1; i < FRUGAL_CURVES; i++)
		model->curves[i] = model->curves[0];
	return 0;
}

/* Within the first 8 KiB of a run, its first 64 KiB, its first 512 KiB, or beyond. */
static u32 run_level(struct frugal_model *model, u64 block)
{
	model->run = block == model->next_in_run ? model->run + 1 : 0;
	model->next_in_run = block + 1;
	return (model->run >= 2) + (model->run >= 16) + (model->run >= 128);
}

/* Whether the region lately saw no, some, many or nearly only repeats. A repeat weighs double. */
static u32 region_level(struct frugal_model *model, u64 block, bool write, bool repeat)
{
	u32 region = reciprocal_scale(hash_64(block >> REGION_SHIFT, 32), model->nr_regions);
	u8 *repeats = &model->repeats[region][write];
	u32 share = *repeats;

	*repeats = repeat ? share + (U8_MAX - share) / 8 : share - DIV_ROUND_UP(share, 16);
	return (share > 0) + (share >= 64) + (share >= 192);
}

/*
 * A rewrite saves nothing if a flush came first. If the block lost its dirty
 * data in another way, by eviction or along with a victim, it could have saved.
 */
static void observe_rewrite(struct frugal_model *model, const struct frugal_record *record,
			    bool was_dirty)
{
	u32 age = frugal_age(model->now, record->written);

	frugal_count_end(frugal_write_curve(model, record), frugal_bin(model, age),
			 was_dirty || age < model->now - model->flushed);
}

void cflru_frugal_observe(struct frugal_model *model, struct frugal_record *record, u64 block,
			  bool write, bool was_dirty)
{
	bool repeat = write ? record->was_written : record->uses;
	u32 class;

	if (record->uses)
		frugal_count_end(frugal_read_curve(model, record),
				 frugal_bin(model, frugal_age(model->now, record->used)), !write);
	if (write && repeat)
		observe_rewrite(model, record, was_dirty);

	record->uses += record->uses != U8_MAX;
	class = frugal_use_level(record) * FRUGAL_RUN_LEVELS + run_level(model, block);
	class = class * FRUGAL_REGION_LEVELS + region_level(model, block, write, repeat);

	record->used = model->now;
	record->read_class = write ? FRUGAL_CLASSES + class : class;
	if (write) {
		record->written = model->now;
		record->write_class = class;
		record->was_written = true;
	}
}

static void learn_next(struct frugal_model *model)
{
	u32 left;

	for (left = FRUGAL_CURVES; left; left--) {
		struct frugal_curve *curve = &model->curves[model->next_lesson];

		if (++model->next_lesson == FRUGAL_CURVES)
			model->next_lesson = 0;
		if (curve->stale) {
			cflru_frugal_learn(curve, model->census_ticks, model->memory);
			return;
		}
	}
}

void cflru_frugal_advance(struct frugal_model *model)
{
	if (!--model->misses_to_tick) {
		model->misses_to_tick = model->misses_per_tick;
		model->now++;
	}
	if (++model->misses % MISSES_PER_LESSON == 0)
		learn_next(model);
}

static inline void sight(const struct frugal_model *model, struct frugal_curve *curve, u16 *since)
{
	u32 age = frugal_age(model->now, *since);

	if (age > FRUGAL_MAX_AGE)
		*since = model->now - FRUGAL_MAX_AGE;
	frugal_count_sighting(curve, frugal_bin(model, age));
}

void cflru_frugal_census(struct frugal_model *model, struct frugal_record *records, u32 count)
{
	struct frugal_record *record;

	for (record = records; record < records + count; record++) {
		if (record->uses)
			sight(model, frugal_read_curve(model, record), &record->used);
		if (record->was_written)
			sight(model, frugal_write_curve(model, record), &record->written);
	}
}
