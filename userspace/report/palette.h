/* SPDX-License-Identifier: GPL-2.0-only */
/* How a policy is drawn. That follows from its name, so it looks the same in every chart. */
#ifndef CFLRU_REPORT_PALETTE_H
#define CFLRU_REPORT_PALETTE_H

#include "sim/result.h"

struct look {
	u32 colour; /* 0xRRGGBB */
	int point; /* gnuplot's type of point */
	bool dashed;
};

/* Returns, to be freed, the look of each policy of @results. */
struct look *palette_looks(const struct sim_results *results);

#endif
