/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CFLRU_REPORT_ADVICE_H
#define CFLRU_REPORT_ADVICE_H

#include "cli/output.h"
#include "sim/result.h"

/*
 * Picks a size and a policy, and says so in sentences, or in one row of CSV or
 * JSON. In @results the sizes rise and the first policy is "none". @max_age is
 * in nanoseconds.
 */
void advice_print(const struct sim_results *results, u64 max_age, enum output_format format);

#endif
