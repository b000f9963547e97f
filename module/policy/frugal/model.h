/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Sorts blocks into classes, and tells from each class's past what a block is worth.
 *
 * Time is counted in ticks. A tick is a fixed number of misses, about a 64th of the
 * capacity, so no time passes while the cache is idle or only hit.
 */
#ifndef CFLRU_FRUGAL_MODEL_H
#define CFLRU_FRUGAL_MODEL_H

#include "curve.h"
#include "history.h"

#define FRUGAL_RUN_LEVELS 4
#define FRUGAL_REGION_LEVELS 4

#define FRUGAL_CLASSES (FRUGAL_USE_LEVELS * FRUGAL_RUN_LEVELS * FRUGAL_REGION_LEVELS)

/* Each class has a curve for a read after a read, a read after a write, and a rewrite. */
#define FRUGAL_CURVES (3 * FRUGAL_CLASSES)

struct frugal_model {
	struct frugal_curve *curves;
	u32 now; /* in ticks */
	u32 flushed; /* the last tick whose writes have all been flushed */
	u32 misses;
	u32 misses_to_tick; /* left until the next tick */
	u32 misses_per_tick;
	u32 census_ticks; /* the ticks in which every record is counted once */
	u32 memory; /* sightings that a curve keeps */
	u32 next_lesson; /* the curve that is next to be worked out anew */

	u64 next_in_run;
	u32 run; /* blocks in sequence before this one */

	/* By a region's hash, for reads and for writes: the recent share of repeats, in 255ths. */
	u8 (*repeats)[2];
	u32 nr_regions;

	u8 bins[FRUGAL_MAX_AGE + 1]; /* by age: a table, since a miss looks up some fifty */
};

/* @model is zeroed. Returns 0 or -ENOMEM. */
int cflru_frugal_model_init(struct frugal_model *model, struct cflru_arena *arena, u32 capacity);

/* Learns from a reference to @block, and brings its @record up to date. */
void cflru_frugal_observe(struct frugal_model *model, struct frugal_record *record, u64 block,
			  bool write, bool was_dirty);

/* Advances the clock by one miss, and does that miss's share of the learning. */
void cflru_frugal_advance(struct frugal_model *model);

/*
 * Counts @count records as waiting, and keeps their ages from wrapping around.
 * Each record must be shown once in @capacity misses.
 */
void cflru_frugal_census(struct frugal_model *model, struct frugal_record *records, u32 count);

static inline u32 frugal_bin(const struct frugal_model *model, u32 age)
{
	return model->bins[min(age, FRUGAL_MAX_AGE)];
}

static inline struct frugal_curve *frugal_read_curve(const struct frugal_model *model,
						     const struct frugal_record *record)
{
	return &model->curves[record->read_class];
}

static inline struct frugal_curve *frugal_write_curve(const struct frugal_model *model,
						      const struct frugal_record *record)
{
	return &model->curves[2 * FRUGAL_CLASSES + record->write_class];
}

static inline u32 frugal_read_worth(const struct frugal_model *model,
				    const struct frugal_record *record)
{
	u32 age = frugal_age(model->now, record->used);

	return frugal_read_curve(model, record)->worth[frugal_bin(model, age)];
}

/* The block must be dirty. */
static inline u32 frugal_write_worth(const struct frugal_model *model,
				     const struct frugal_record *record)
{
	u32 age = frugal_age(model->now, record->written);

	return frugal_write_curve(model, record)->worth[frugal_bin(model, age)];
}

#endif
