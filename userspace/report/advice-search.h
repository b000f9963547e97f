/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_REPORT_ADVICE_SEARCH_H
#define CFLRU_REPORT_ADVICE_SEARCH_H

#include "sim/compare.h"

/*
 * As sim_compare() for a spooled @input with a flash model, but leaves the rows empty that the
 * advice does not need. The sizes of @plan rise, and its first policy is "none".
 */
int advice_search(const struct sim_plan *plan, struct sim_input *input,
		  struct sim_results *results);

#endif
