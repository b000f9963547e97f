// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: From counts to worth
 *
 * Savings divided by the time spent waiting for them is the rate at which blocks
 * of one age pay. Counted so, a block that is still waiting, or that history has
 * forgotten, is evidence for as long as it was seen, and no longer. A wait can
 * also lapse: a write comes in place of the read, or a flush before the rewrite.
 *
 * That rate alone would drop a block that is due only later, as in a loop. So a
 * block is worth the best ratio of expected saving to expected stay, over all
 * ages until which it could be kept: its Gittins index. Going from old to young,
 * each bin swallows the stays behind it while they raise its ratio. A stay is
 * swallowed only once, so this takes linear time.
 */
#include "curve.h"

#define FRACTION_BITS 16
#define ONE ((u32)BIT(FRACTION_BITS))

/*
 * Each bin starts as if 2 of 8 blocks had paid in it. Bins widen with age, so
 * an unknown class is ranked as LRU would. The guess is generous: a class is
 * kept until it has been seen not to pay.
 */
#define PRIOR_SAVINGS 2
#define PRIOR_BLOCKS 8

/* At least one wait is taken to outlast a bin for this many that end, so a worth fits 32 bits. */
#define MAX_RATE 16

/* Keeping a block from the start of one bin to the start of @end. Fractions of ONE. */
struct stay {
	u32 chance; /* that it pays */
	u32 outlasts; /* the chance that it is still waiting at the end */
	u32 ticks; /* expected */
	u32 end;
};

/* Reuse does not keep to the borders of bins, and three of them learn faster than one. */
static u64 with_neighbours(const u32 *counts, u32 bin)
{
	return (u64)counts[bin ? bin - 1 : bin] + counts[bin] +
	       counts[bin < FRUGAL_BINS - 1 ? bin + 1 : bin];
}

static struct stay stay_in_bin(const struct frugal_curve *curve, u32 bin, u32 period)
{
	u32 width = frugal_bin_width(bin);
	u64 paid = (with_neighbours(curve->savings, bin) + PRIOR_SAVINGS) * width;
	u64 ended = paid + with_neighbours(curve->lapses, bin) * width;
	u64 waited = with_neighbours(curve->sightings, bin) * period + PRIOR_BLOCKS * width;
	u64 total = ended + ended / MAX_RATE + waited;
	u32 outlasts = ONE - div64_u64(ended << FRACTION_BITS, total);

	return (struct stay){
		.chance = div64_u64(paid << FRACTION_BITS, total),
		.outlasts = outlasts,
		.ticks = outlasts * width,
		.end = bin + 1,
	};
}

static bool pays_better(const struct stay *a, const struct stay *b)
{
	return (u64)a->chance * b->ticks > (u64)b->chance * a->ticks;
}

static void extend(struct stay *stay, const struct stay *next)
{
	u64 still_waiting = stay->outlasts;

	stay->chance += still_waiting * next->chance >> FRACTION_BITS;
	stay->ticks += still_waiting * next->ticks >> FRACTION_BITS;
	stay->outlasts = still_waiting * next->outlasts >> FRACTION_BITS;
	stay->end = next->end;
}

static void forget_half(struct frugal_curve *curve)
{
	u32 bin;

	for (bin = 0; bin < FRUGAL_BINS; bin++) {
		curve->savings[bin] /= 2;
		curve->lapses[bin] /= 2;
		curve->sightings[bin] /= 2;
	}
}

void cflru_frugal_learn(struct frugal_curve *curve, u32 period, u32 memory)
{
	struct stay best[FRUGAL_BINS];
	u32 bin = FRUGAL_BINS;
	u64 sightings = 0;

	while (bin--) {
		struct stay stay = stay_in_bin(curve, bin, period);

		while (stay.end < FRUGAL_BINS && pays_better(&best[stay.end], &stay))
			extend(&stay, &best[stay.end]);
		best[bin] = stay;
		curve->worth[bin] = div_u64((u64)stay.chance * FRUGAL_WORTH_ONE, stay.ticks);
		sightings += curve->sightings[bin];
	}
	if (sightings > memory)
		forget_half(curve);
	curve->stale = false;
}
