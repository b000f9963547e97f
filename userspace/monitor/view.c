// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "view.h"

u64 view_value(const struct view *view, const char *key)
{
	return pairs_number(&view->now->stats, key);
}

static u64 value_before(const struct view *view, const char *key)
{
	return view->before ? pairs_number(&view->before->stats, key) : 0;
}

u64 view_count(const struct view *view, const char *key)
{
	return view_value(view, key) - value_before(view, key);
}

static double value(const struct view *view, const char *key)
{
	return (double)view_value(view, key);
}

static double count(const struct view *view, const char *key)
{
	return (double)view_count(view, key);
}

static double divide(double part, double whole)
{
	return whole > 0 ? part / whole : NAN;
}

double figure_hit_ratio(const struct view *view)
{
	double hits = count(view, "read_hits") + count(view, "write_hits");

	return divide(hits, hits + count(view, "read_misses") + count(view, "write_misses"));
}

double figure_dirty_ratio(const struct view *view)
{
	return divide(value(view, "dirty"), value(view, "capacity"));
}

double figure_writes_saved(const struct view *view)
{
	double writes = count(view, "write_hits") + count(view, "write_misses");
	double unwritten = writes - count(view, "writebacks");
	double newly_dirty = value(view, "dirty") - (double)value_before(view, "dirty");

	/* After a reset, blocks may be dirty from writes that are no longer counted. */
	return divide(unwritten - fmin(newly_dirty, fmax(unwritten, 0)), writes);
}

double figure_compression(const struct view *view)
{
	return divide(count(view, "raw_bytes"), count(view, "compressed_bytes"));
}

double figure_write_amplification(const struct view *view)
{
	return divide(count(view, "page_programs"), count(view, "host_writes"));
}

static double erase_budget(const struct view *view)
{
	return (double)(view_value(view, "endurance") ?: view->endurance) *
	       value(view, "erase_blocks");
}

double figure_wear(const struct view *view)
{
	return divide(value(view, "erase_total"), erase_budget(view));
}

/* How much more of something the flash will see, if it has seen @amount in this view. */
static double project(const struct view *view, double amount)
{
	double erases_left = erase_budget(view) - value(view, "erase_total");

	if (view_value(view, "read_only"))
		return 0;
	return divide(fmax(erases_left, 0) * amount, count(view, "block_erases"));
}

double figure_writable_bytes(const struct view *view)
{
	return round(project(view, count(view, "host_writes") * CFLRU_BLOCK_SIZE));
}

double figure_lifetime_seconds(const struct view *view)
{
	return project(view, view->seconds > 0 ? view->seconds : value(view, "elapsed_ms") / 1e3);
}
