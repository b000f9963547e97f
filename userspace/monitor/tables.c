// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "cli/error.h"
#include "device/state.h"
#include "metrics.h"
#include "print.h"

static void count_column(struct output *out, const char *title, bool rates)
{
	char text[32];

	snprintf(text, sizeof(text), "%s%s", title, rates ? "/s" : "");
	output_column(out, NULL, text);
}

static void add_count(struct output *out, const struct view *view, u64 count)
{
	if (view->seconds > 0)
		output_real(out, (double)count / view->seconds, 1);
	else
		output_u64(out, count);
}

static void cache_columns(struct output *out, bool rates)
{
	output_column(out, NULL, "CACHE");
	output_column(out, NULL, "POLICY");
	output_column(out, NULL, "SIZE");
	output_column(out, NULL, "DIRTY");
	count_column(out, "READS", rates);
	count_column(out, "WRITES", rates);
	output_column(out, NULL, "HIT RATIO");
	count_column(out, "WRITEBACKS", rates);
	output_column(out, NULL, "WRITES SAVED");
	count_column(out, "FLUSHES", rates);
	output_column(out, NULL, "BELOW");
}

static void cache_row(struct output *out, const struct view *view)
{
	output_text(out, pairs_get(&view->now->stats, "policy") ?: "-");
	output_bytes(out, view_value(view, "capacity") << CFLRU_BLOCK_SHIFT);
	output_ratio(out, figure_dirty_ratio(view));
	add_count(out, view, view_count(view, "read_hits") + view_count(view, "read_misses"));
	add_count(out, view, view_count(view, "write_hits") + view_count(view, "write_misses"));
	output_ratio(out, figure_hit_ratio(view));
	add_count(out, view, view_count(view, "writebacks"));
	output_ratio(out, figure_writes_saved(view));
	add_count(out, view, view_count(view, "flushes"));
	output_text(out, pairs_get(&view->now->stats, "device_state") ?: "-");
}

static void journal_columns(struct output *out, bool rates)
{
	output_column(out, NULL, "JOURNAL");
	output_column(out, NULL, "MODE");
	output_column(out, NULL, "STATE");
	output_column(out, NULL, "SIZE");
	count_column(out, "IN", rates);
	count_column(out, "TO DEVICE", rates);
	output_column(out, NULL, "COMPRESSION");
	count_column(out, "COMMITS", rates);
	output_column(out, NULL, "UNCOMMITTED");
	output_column(out, NULL, "AGE (s)");
}

static void add_bytes(struct output *out, const struct view *view, const char *key)
{
	u64 bytes = view_count(view, key);

	output_bytes(out, view->seconds > 0 ? (u64)((double)bytes / view->seconds) : bytes);
}

static void journal_row(struct output *out, const struct view *view)
{
	output_text(out, pairs_get(&view->now->stats, "mode") ?: "-");
	output_text(out, pairs_get(&view->now->stats, "journal") ?: "-");
	output_bytes(out, view_value(view, "journal_blocks") << CFLRU_BLOCK_SHIFT);
	add_bytes(out, view, "bytes_in");
	add_bytes(out, view, "bytes_out");
	output_real(out, figure_compression(view), 1);
	add_count(out, view, view_count(view, "commits"));
	output_bytes(out, view_value(view, "uncommitted") << CFLRU_BLOCK_SHIFT);
	output_u64(out, view_value(view, "uncommitted_age"));
}

static void nand_columns(struct output *out, bool rates)
{
	output_column(out, NULL, "FLASH");
	output_column(out, NULL, "PROFILE");
	count_column(out, "READS", rates);
	count_column(out, "WRITES", rates);
	count_column(out, "PROGRAMS", rates);
	output_column(out, NULL, "WRITE AMP");
	count_column(out, "ERASES", rates);
	output_column(out, NULL, "WEAR");
	output_column(out, NULL, "WRITABLE");
	output_column(out, NULL, "LIFETIME");
}

static void add_lifetime(struct output *out, double seconds)
{
	static const struct {
		const char *name;
		double seconds;
	} units[] = {
		{ "years", 365.25 * 86400 },
		{ "days", 86400 },
		{ "hours", 3600 },
		{ "min", 60 },
		{ "s", 1 },
	};
	char text[64];
	size_t i = 0;

	while (i < ARRAY_SIZE(units) - 1 && seconds < 2 * units[i].seconds)
		i++;
	snprintf(text, sizeof(text), "%.1f %s", seconds / units[i].seconds, units[i].name);
	output_text(out, seconds > 0 ? text : "worn out");
}

static void nand_row(struct output *out, const struct view *view)
{
	double writable = figure_writable_bytes(view);

	output_text(out, pairs_get(&view->now->stats, "profile") ?: "-");
	add_count(out, view, view_count(view, "host_reads"));
	add_count(out, view, view_count(view, "host_writes"));
	add_count(out, view, view_count(view, "page_programs"));
	output_real(out, figure_write_amplification(view), 2);
	add_count(out, view, view_count(view, "block_erases"));
	output_ratio(out, figure_wear(view));
	if (isnan(writable)) {
		output_none(out);
		output_none(out);
	} else {
		output_bytes(out, (u64)fmin(writable, 0x1p63));
		add_lifetime(out, figure_lifetime_seconds(view));
	}
}

static bool is_cache(const struct target *target)
{
	return target->kind == TARGET_CACHE;
}

static bool is_nand(const struct target *target)
{
	return target->kind == TARGET_NAND;
}

static const struct layout {
	bool (*shows)(const struct target *target);
	void (*columns)(struct output *out, bool rates);
	void (*row)(struct output *out, const struct view *view);
} layouts[] = {
	{ is_cache, cache_columns, cache_row },
	{ target_has_journal, journal_columns, journal_row },
	{ is_nand, nand_columns, nand_row },
};

/* Returns NULL if it would show no target. */
static struct output *make_table(const struct sampler *sampler, const struct layout *layout,
				 bool rates)
{
	struct output *out = NULL;
	size_t i;

	for (i = 0; i < sampler->now.count; i++) {
		struct view view = view_of(sampler, i, rates);

		if (!layout->shows(view.now))
			continue;
		if (!out) {
			out = output_new(OUTPUT_TABLE);
			layout->columns(out, rates);
		}
		output_text(out, view.now->name);
		layout->row(out, &view);
	}
	return out;
}

void print_tables(const struct sampler *sampler, bool rates)
{
	size_t i, printed = 0;

	for (i = 0; i < ARRAY_SIZE(layouts); i++) {
		struct output *out = make_table(sampler, &layouts[i], rates);

		if (out && printed++)
			putchar('\n');
		if (out)
			output_finish(out, stdout);
	}
	if (!printed)
		puts(NO_DEVICES);
}

void print_remarks(const struct sampler *sampler)
{
	bool assumed = false;
	size_t i;

	warn_of_states(&sampler->now);
	for (i = 0; i < sampler->now.count; i++) {
		struct view view = view_of(sampler, i, false);
		u64 errors = view_value(&view, "errors"), failed = view_value(&view, "failed");

		if ((errors || failed) && !device_is_lost(view.now))
			notice("%s: its device has had %llu errors; %llu blocks await a retry",
			       view.now->name, errors, failed);
		assumed |= view_value(&view, "erase_total") && !view_value(&view, "endurance");
	}
	if (assumed)
		printf("Wear and lifetime assume %u erases a block; --endurance changes that.\n",
		       sampler->endurance);
}
