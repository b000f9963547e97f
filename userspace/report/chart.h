/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One picture of the results of @count traces: hit ratio and writes against the
 * cache's size, a bar for each policy and, from three traces on, a radar.
 */
#ifndef CFLRU_REPORT_CHART_H
#define CFLRU_REPORT_CHART_H

#include "sim/result.h"

/* Returns, to be freed, a gnuplot script that prints the picture for @terminal. */
char *chart_script(const struct sim_results *results, size_t count, const char *terminal);

#endif
