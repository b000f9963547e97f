/* SPDX-License-Identifier: GPL-2.0-only */
/* What the counters of one device mean. A figure that has no basis yet is NAN. */
#ifndef CFLRU_MONITOR_VIEW_H
#define CFLRU_MONITOR_VIEW_H

#include "device/target.h"

/* A device over a stretch of time. */
struct view {
	const struct target *now;
	const struct target *before; /* NULL: since its counters were zero */
	double seconds; /* 0: totals, and not rates */
	u32 endurance; /* of flash that states none */
};

/* The value of @key now, and by how much it has grown. */
u64 view_value(const struct view *view, const char *key);
u64 view_count(const struct view *view, const char *key);

double figure_hit_ratio(const struct view *view);
double figure_dirty_ratio(const struct view *view);

/* The share of writes that the device was spared. A block that is still dirty is not spared. */
double figure_writes_saved(const struct view *view);

/* Bytes given to the journal's compressor, for each that it has put out. */
double figure_compression(const struct view *view);

double figure_write_amplification(const struct view *view);

/* The share of all erases that the flash survives which is used up. */
double figure_wear(const struct view *view);

/* Until it is all used up, if the load stays as it was and the blocks wear evenly. */
double figure_writable_bytes(const struct view *view);
double figure_lifetime_seconds(const struct view *view);

#endif
