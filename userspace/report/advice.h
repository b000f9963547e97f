/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_REPORT_ADVICE_H
#define CFLRU_REPORT_ADVICE_H

#include "sim/options.h"

/*
 * Picks a size and a policy, and says so in sentences, or in one row of CSV or
 * JSON. @results came from @setup, whose sizes rise and whose first policy is
 * "none". @journal is from journal_advice_simulate().
 */
void advice_print(const struct sim_results *results, const struct sim_results *journal,
		  const struct sim_setup *setup);

#endif
