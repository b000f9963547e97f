/* SPDX-License-Identifier: GPL-2.0-only */
/* The columns of the simulator's results, for every form of output. */
#ifndef CFLRU_REPORT_COLUMNS_H
#define CFLRU_REPORT_COLUMNS_H

#include "cli/output.h"
#include "sim/result.h"

/* For people: what the trace holds, as a line to be freed. */
char *report_survey(const struct sim_results *results);

/* Warns on standard error if the trace seems to be of a partition that is not aligned. */
void report_misalignment(const struct sim_results *results);

/* The rows of @count traces. A table is ranked within each size, and takes one trace. */
struct output *report_rows(const struct sim_results *results, size_t count,
			   enum output_format format);

/* For the counts of a journal, from a trace that has no data. */
void report_assumed_compression(FILE *file);

#endif
