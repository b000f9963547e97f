// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: Ageing without the writes
 *
 * Under uniform writes every valid page is as likely to be overwritten as any
 * other, so each PEB holds a fixed fraction of the valid pages of the one that
 * was written after it. That fraction follows from the pages having to add up.
 * Reaching the same state by writing costs some twenty programs for each page.
 */
#include "../lib/random.h"
#include "age.h"

#define FRACTION_BITS 31
#define ONE BIT_ULL(FRACTION_BITS)

/* Sets die->valid, with @decay / ONE as the fraction. Returns the pages that found no place. */
static u32 deal(struct cflru_die *die, u32 nr_pebs, u64 decay)
{
	u32 left = die->nr_pages;
	u64 share = ONE, owed = 0;

	while (nr_pebs--) {
		owed += share << die->peb_shift;
		die->valid[nr_pebs] = min_t(u32, owed >> FRACTION_BITS, left);
		left -= die->valid[nr_pebs];
		owed &= ONE - 1;
		share = share * decay >> FRACTION_BITS;
	}
	cond_resched();
	return left;
}

/* Deals with the steepest decay that still places every page. */
static void count_valid(struct cflru_die *die, u32 nr_pebs)
{
	u64 low = 0, high = ONE;

	while (low < high) {
		u64 middle = (low + high) / 2;

		if (deal(die, nr_pebs, middle))
			low = middle + 1;
		else
			high = middle;
	}
	deal(die, nr_pebs, high);
}

void cflru_die_scatter(struct cflru_die *die, u32 nr_pebs)
{
	u32 peb, lpn = 0, i;

	count_valid(die, nr_pebs);

	/* A Fisher-Yates shuffle of the valid pages, built up one page at a time. */
	for (peb = 0; peb < nr_pebs; peb++) {
		for (i = 0; i < die->valid[peb]; i++, lpn++) {
			u32 other = cflru_random_below(&die->nand->random, lpn + 1);

			cflru_sparse_set(&die->map, lpn, cflru_sparse_get(&die->map, other));
			cflru_sparse_set(&die->map, other, cflru_ppn(die, peb, i));
		}
		cond_resched();
	}
	for (lpn = 0; lpn < die->nr_pages; lpn++) {
		cflru_sparse_set(&die->owners, cflru_sparse_get(&die->map, lpn), lpn);
		if (!(lpn & (cflru_peb_pages(die) - 1)))
			cond_resched();
	}
}
