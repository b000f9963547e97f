/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_REPORT_ADVICE_H
#define CFLRU_REPORT_ADVICE_H

#include "sim/options.h"

/* A cache that saves less than this share is not worth its memory, or its risk. */
#define ADVICE_WORTHWHILE 0.05

/* The smallest cache that gets this share of the best saving is advised. */
#define ADVICE_GOOD_ENOUGH 0.9

/*
 * Picks a size and a policy, and says so in sentences, or in one row of CSV or
 * JSON. @results came from @setup, whose sizes rise and whose first policy is
 * "none". Rows that advice_search() left empty are passed over.
 * @journal is from journal_advice_simulate().
 */
void advice_print(const struct sim_results *results, const struct sim_results *journal,
		  const struct sim_setup *setup);

#endif
