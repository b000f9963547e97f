// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Clusters
 *
 * A cheap card pays for each visit to an erase block by copying all of it, unless
 * the visit writes all of it in order. So a visit takes every dirty block along.
 * That includes hot ones: one that is left behind costs a visit of its own later.
 * Documentation/saving-flash.md has the measurements behind these rules.
 */
#include "cluster.h"

/*
 * Up to this share of a cluster is filled in from clean blocks. That halves what
 * a log-block FTL programs, and costs a page-mapped one a seventh more writes.
 */
#define HOLE_SHARE 8

struct span {
	u64 first;
	u64 end;
};

/* Whether all of @span is cached, and nearly all of it dirty. Most fail at the first look-up. */
static bool worth_filling(const struct cflru_dir *dir, struct span span, u32 size)
{
	u32 holes_left = size / HOLE_SHARE;
	u64 block;

	if (span.end - span.first < size || dir->slots.dirty.count < size - holes_left)
		return false;

	for (block = span.first; block != span.end; block++) {
		u32 slot = cflru_dir_find(dir, block);

		if (slot == CFLRU_NONE)
			return false;
		if (cflru_dir_is_dirty(dir, slot))
			continue;
		if (!cflru_dir_is_resident(dir, slot) || !holes_left--)
			return false;
	}
	return true;
}

/* The part of @span from its first dirty block to its last. @known is one of them. */
static struct span dirty_part(const struct cflru_dir *dir, struct span span, u64 known)
{
	u64 low = known, high = known;
	u32 slot;

	cflru_list_for_each(slot, &dir->slots.dirty) {
		u64 block = cflru_dir_block(dir, slot);

		if (block - span.first < span.end - span.first) {
			low = min(low, block);
			high = max(high, block);
		}
	}
	return (struct span){ low, high + 1 };
}

void cflru_write_cluster(struct cflru_dir *dir, u32 slot)
{
	const struct cflru_params *params = &dir->policy->params;
	u32 size = cflru_params_cluster(params);
	u64 block = cflru_dir_block(dir, slot);
	struct span span;
	u32 place;
	bool fill;

	if (size <= 1) {
		cflru_dir_write_slot(dir, slot);
		return;
	}

	div_u64_rem(params->origin + block, size, &place);
	span = (struct span){ block - min_t(u64, place, block), block + (size - place) };
	fill = worth_filling(dir, span, size);

	/* Under frequent flushes few blocks are dirty, and asking them is cheaper than looking. */
	if (!fill && dir->slots.dirty.count < size)
		span = dirty_part(dir, span, block);

	for (block = span.first; block != span.end; block++) {
		slot = cflru_dir_find(dir, block);
		if (slot != CFLRU_NONE && (fill || cflru_dir_is_dirty(dir, slot)))
			cflru_dir_write_slot(dir, slot);
	}
}
